"""Giving each column its role: follow the options, take what is obvious, and mark what is not."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import replace
from decimal import Decimal

from verifier.errors import InputError
from verifier.files.cells import require_values
from verifier.files.names import Role, is_symbol, names_labels, role_by_name
from verifier.files.roles.amounts import are_codes, find_centre, is_midway, surface_factors
from verifier.files.roles.guesses import guess, level_counts
from verifier.files.roles.record import Partitions, Reason, Roles
from verifier.files.roles.repeats import set_repeats_aside
from verifier.files.roles.run_sheet import looks_added, sheet_columns
from verifier.files.roles.units import find_plot_treatments, stays_a_factor, terms_of
from verifier.files.table import Column, Options, RawTable


def assign_roles(table: RawTable, partition: Partitions, options: Options) -> Roles:
    """The role of every column: as the options say, or as a known layout does, or else as it looks."""
    roles = Roles(table, {column: guess(column, table, options) for column in table.columns}, partition)
    roles = _follow_units(find_plot_treatments(_follow_options(roles, options)), options)
    roles = _find_bare_plan(_follow_sheet(roles, options), options)
    _require_values(roles, options)
    roles = _find_blocks(set_repeats_aside(roles, options), options)
    roles = _find_factors(_find_centre(roles, options), options)
    measured = roles.spare(Role.RESPONSE)
    if options.needs_response and not roles.used(Role.RESPONSE) and len(measured) == 1:
        roles = roles.use(measured, Role.RESPONSE)
    for column in roles.used(*Role):
        require_values(column)
    return roles


def _follow_options(roles: Roles, options: Options) -> Roles:
    def named(flag: str, names: Sequence[str | None] | None) -> list[Column]:
        return [roles.table.column(name, flag) for name in names or () if name is not None]

    given = {
        Role.RESPONSE: named("--response", [options.response or None]),
        Role.TREATMENT: named("--treatment", [options.treatment or None]),
        Role.FACTOR: named("--factors", options.factors),
        Role.BLOCK: named("--block", options.block),
        Role.COVARIATE: named("--covariate", options.covariate),
    }
    numeric = named("--numeric", options.numeric)
    more = [column for column in dict.fromkeys(numeric) if column not in given[Role.FACTOR]]
    for column, times in Counter(column for columns in (*given.values(), more) for column in columns).items():
        if times > 1:
            raise InputError(f"column {column.name} is named twice, but it can have only one role")
    if given[Role.TREATMENT] and given[Role.FACTOR]:
        raise InputError("give --treatment or --factors, not both")
    if given[Role.TREATMENT] and numeric:
        raise InputError("--numeric needs a column for each factor, so it does not go with --treatment")
    if given[Role.FACTOR]:
        given[Role.FACTOR] += more
    if not numeric and [roles[column].role for column in given[Role.FACTOR]] == [Role.TREATMENT]:
        given[Role.TREATMENT] = given.pop(Role.FACTOR)
    for role, columns in given.items():
        roles = roles.use(columns, role, Reason.OPTION)
    return replace(roles.take_for(more, Role.FACTOR, Reason.OPTION), numeric=tuple(dict.fromkeys(numeric)))


def _follow_units(roles: Roles, options: Options) -> Roles:
    if options.units is None:
        return roles
    if options.block:
        raise InputError("give --block or --units, not both: the units formula names the blocks too")
    terms = terms_of(options.units, roles.table)
    columns = list(dict.fromkeys(column for term in terms for column in term))
    if twice := [column for column in roles.used(Role.RESPONSE, Role.COVARIATE) if column in columns]:
        raise InputError(f"column {twice[0].name} is named twice, but it can have only one role")
    free = [column for column in columns if not roles[column].used and column not in roles.numeric]
    kept = [] if roles.has_factors else [c for c in free if stays_a_factor(c, terms, roles)]
    roles = roles.use((column for column in free if column not in kept), Role.UNITS, Reason.OPTION)
    guessed = [column for column in kept if roles[column].reason in (Reason.NAME, Reason.VALUES)]
    guessed = [column for column in guessed if roles[column].role is Role.FACTOR]
    return replace(roles.take_for(guessed, Role.FACTOR, Reason.NAMES_UNITS), units=terms)


def _require_values(roles: Roles, options: Options) -> None:
    """No guess is made about a column with a faulty cell, unless it is plainly not needed."""
    columns = [] if roles.has_factors else roles.spare(Role.FACTOR, Role.UNCLEAR, Role.TREATMENT)
    if options.block is None:
        columns += roles.spare(Role.BLOCK, Role.REPLICATE, Role.GROUPING)
    for column in columns:
        require_values(column)


def _follow_sheet(roles: Roles, options: Options) -> Roles:
    if roles.has_factors or not (sheet := sheet_columns(roles.table)):
        return roles
    blocks, factors = ([column for column in columns if not roles[column].used] for columns in sheet)
    factors += [column for column in roles.numeric if column not in factors]
    for column in factors:
        require_values(column)
    added = [c for c in factors if c not in roles.numeric and looks_added(c, sheet[0], roles)]
    if added and len(factors) > 1:
        roles = replace(roles, unclear_factors=tuple(added))
    if options.block is None and not roles.units:
        roles = _in_blocks(roles, blocks[:-1], blocks[-1:], Reason.SHEET)
    return roles.use(factors, Role.FACTOR, Reason.SHEET)


def _find_bare_plan(roles: Roles, options: Options) -> Roles:
    """Where there is nothing but blocks and the codes 0, 1, 2, …, each column of them is a factor.

    It may be lopsided, or aliased with another: that is what a check is to find.
    """
    columns = [c for c in roles.table.columns if roles[c].role not in (Role.BLOCK, Role.REPLICATE)]
    if roles.has_factors or options.needs_response or not roles.table.named or not columns:
        return roles
    for column in columns:
        codes = set(map(str, range(len(column.counts))))
        if roles[column].used or role_by_name(column.name) or names_labels(column.name):
            return roles
        if not 1 < len(codes) < len(column.cells) or set(column.counts) not in (codes, {"-1", "1"}):
            return roles
    *others, last = columns  # a count or a score is likeliest to be last
    if (
        others
        and roles[last].role is not Role.FACTOR
        and all(len(c.counts) < len(last.counts) for c in others)
    ):
        return roles
    return roles.take_for(columns, Role.FACTOR, Reason.CODES)


def _find_blocks(roles: Roles, options: Options) -> Roles:
    if options.block is not None or roles.units:
        settled = roles.partition(*(roles.units[0] if roles.units else roles.used(Role.BLOCK)))
        left = [c for c in roles.spare(Role.GROUPING) if not settled.refines(roles.partition(c))]
        return roles if roles.has_factors else roles.take_for(left, Role.FACTOR, Reason.NO_BLOCKS)
    if roles.used(Role.BLOCK):
        return roles
    blocks, replicates = roles.spare(Role.BLOCK), roles.spare(Role.REPLICATE)
    groupings = _unnamed_blocks(roles) or roles.spare(Role.GROUPING)
    if len(groupings) == 1 and not (
        roles.has_factors or roles.spare(Role.FACTOR, Role.UNCLEAR, Role.TREATMENT)
    ):
        roles, groupings = roles.take_for(groupings, Role.FACTOR, Reason.VALUES), []  # there is no other
    if len(blocks) > 1 or len(replicates) > 1 or (groupings and not (blocks and roles.has_factors)):
        return replace(roles, unclear_blocks=(*groupings, *replicates, *blocks))
    if not blocks:
        return roles.use(replicates, Role.BLOCK, Reason.ONLY_REPLICATES)
    return _in_blocks(roles, [*groupings, *replicates], blocks, Reason.NAME)


def _in_blocks(roles: Roles, outer: Sequence[Column], blocks: Sequence[Column], reason: Reason) -> Roles:
    """Use the blocks, and with them each outer column across which their labels repeat."""
    needed = [column for column in outer if not roles.partition(*blocks).refines(roles.partition(column))]
    return roles.use(needed, Role.BLOCK, Reason.OUTER).use(blocks, Role.BLOCK, reason)


def _unnamed_blocks(roles: Roles) -> list[Column]:
    """A first column with no name, if it is unlike the factors and has its equal labels together."""
    first, *rest = roles.table.columns
    if roles.table.named or roles[first].used or not rest:
        return []
    stretches = 1 + sum(x != y for x, y in zip(first.cells, first.cells[1:], strict=False))
    others = [set(column.counts) for column in roles.spare(Role.FACTOR) if column is not first]
    together = 1 < stretches == len(first.counts) < len(first.cells)
    return [first] if together and not any(set(first.counts) <= other for other in others) else []


def _find_centre(roles: Roles, options: Options) -> Roles:
    """Centre points make the factors numeric, unless they may as well be a plan over GF(3)."""
    factors = roles.used(Role.FACTOR) or roles.spare(Role.FACTOR, Role.UNCLEAR)
    if (
        not options.guesses_amounts
        or roles.used(Role.TREATMENT)
        or not (centre := find_centre(factors, roles))
    ):
        return roles
    roles = roles.take_for({*centre.factors} & {*roles.spare(Role.UNCLEAR)}, Role.FACTOR, Reason.VALUES)
    even = 3 * centre.runs == len(factors[0].cells)
    over_a_field = are_codes(factors) and (even or bool(roles.because(Reason.CODES)))
    if centre.factors == factors and all(map(is_midway, factors)) and not over_a_field:
        return replace(roles, numeric=tuple(factors))
    return roles


def _find_factors(roles: Roles, options: Options) -> Roles:
    if roles.has_factors:
        return roles
    factors, treatments = roles.spare(Role.FACTOR), roles.spare(Role.TREATMENT)
    unclear = roles.spare(Role.UNCLEAR) or ([] if roles.numeric else _odd_one_out(factors))
    measured = [column for column in roles.spare(Role.RESPONSE) if not role_by_name(column.name)]
    if options.guesses_amounts and measured:
        unclear += [c for c in surface_factors([*factors, *unclear, *measured], roles) if c in measured]
    if unclear:
        return replace(roles, unclear_factors=tuple(unclear))
    if len(treatments) == 1 and not factors:
        return roles.use(treatments, Role.TREATMENT)
    if treatments and factors:
        treatment = treatments[0]
        spelt, labels = len(set(zip(*(c.cells for c in factors), strict=True))), len(treatment.counts)
        if spelt < labels < len(treatment.cells) or spelt < 4 <= labels:
            return replace(roles, unclear_factors=(treatment,))
    return roles.use(factors, Role.FACTOR)


def _odd_one_out(factors: Sequence[Column]) -> list[Column]:
    """A last column that is lopsided where all the others are level may be a response with few values."""
    if len(factors) < 3 or is_symbol(factors[-1].name):
        return []
    *others, last = (level_counts(column) for column in factors)
    level = all(len(set(counts.values())) == 1 for counts in others)
    numeric = all(isinstance(key, Decimal) for key in last)
    return [factors[-1]] if level and numeric and max(last.values()) > 1.5 * min(last.values()) + 1 else []
