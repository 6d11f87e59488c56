"""Columns that say nothing new: a second name for a factor, or several factors joined."""

from verifier.files.cells import number
from verifier.files.names import Role, is_symbol, names_labels
from verifier.files.roles.record import Reason, Roles
from verifier.files.table import Column, Options


def set_repeats_aside(roles: Roles, options: Options) -> Roles:
    """Of columns that split the runs alike keep one, and keep none that only joins others.

    Letters such as A and B are factors even so: that they are aliased is what a check is to find.
    They give way only to the amounts that they code.
    """
    if not roles.table.named or roles.has_factors or roles.because(Reason.CODES):
        return roles
    columns = roles.spare(Role.FACTOR, Role.UNCLEAR)
    settled = {*roles.numeric, *roles.because(Reason.OPTION), *(c for term in roles.units for c in term)}
    amounts = [roles.partition(column) for column in roles.numeric if not is_symbol(column.name)]

    def may_repeat(column: Column) -> bool:
        if is_symbol(column.name):
            return roles.partition(column) in amounts
        return options.as_run or names_labels(column.name)

    candidates = [column for column in reversed(columns) if column not in settled and may_repeat(column)]
    for column in sorted(candidates, key=_worth):
        own = roles.partition(column)
        others = [other for other in columns if other is not column and own.refines(roles.partition(other))]
        alike = [other for other in others if len(roles.partition(other)) == len(own)]
        if alike or (others and len(roles.partition(*others)) == len(own)):
            reason = Reason.ALIKE if alike else Reason.JOINS
            roles = roles.take_for([column], Role.REPEAT, reason, alike[:1] or others)
            columns.remove(column)
    return roles


def _worth(column: Column) -> tuple[bool, bool]:
    """A name of its own says more than `entry` or `trt`, and words say more than numbers."""
    return not names_labels(column.name), number(column.cells[0]) is None
