"""A class of plans among the values of a family. It stands for one plan of each isomorphism class."""

from collections.abc import Generator, Sequence

from verifier.classes.enumeration import Enumeration
from verifier.errors import InputError, LimitError
from verifier.plans.plan import Plan
from verifier.wording import count

_MOST_IN_A_SCOPE = 6
_REMEMBERED = 100_000  # plans; a larger class is enumerated again each time that it is needed


class Members:
    """The plans of an enumeration, found as they are needed.

    Attributes:
        found: How many the latest pass gave; None until one begins, as when another name has no value.
        cut_off: Why that pass ended before the class did, if it did.
    """

    def __init__(self, enumeration: Enumeration) -> None:
        if iter(enumeration) is iter(enumeration):
            raise InputError(
                f"next() has taken plans from this enumeration, so it is no longer {enumeration}; "
                "call all_plans again"
            )
        self.enumeration = enumeration
        self.found: int | None = None
        self.cut_off: str | None = None
        self._plans: list[Plan] | None = None

    def __iter__(self) -> Generator[Plan, None, None]:
        if self._plans is not None:
            yield from self._plans
            return
        plans: list[Plan] = []
        self.found = 0
        try:
            for plan in self.enumeration:
                self.found += 1
                if self.found <= _REMEMBERED:
                    plans.append(plan)
                yield plan
        except LimitError as error:  # an error in the user's functions is not raised in here
            self.cut_off = str(error)
        if self.found <= _REMEMBERED:
            self._plans = plans

    def __str__(self) -> str:
        return str(self.enumeration)


def in_words(classes: Sequence[Members]) -> str:
    """For a scope. Many classes are only counted there, and `remarks` lists them."""
    if len(classes) <= _MOST_IN_A_SCOPE:
        return _listed(classes)
    nouns = dict.fromkeys(members.enumeration.plan_class.noun() for members in classes)
    return f"every {' or '.join(nouns)} of the {len(classes):,} sizes that are listed"


def _listed(classes: Sequence[Members]) -> str:
    """`every BIBD for 7 treatments in 7 blocks of 3; for 9 treatments in 12 blocks of 3`."""
    parts, noun = [], None
    for wanted in (members.enumeration.plan_class for members in classes):
        parts.append(f"for {wanted.size}" if wanted.noun() == noun else str(wanted))
        noun = wanted.noun()
    return "; ".join(parts)


def cut_off(classes: Sequence[Members]) -> list[str]:
    """A sentence for each class that was not enumerated to its end."""
    return [f"{members.cut_off[0].upper()}{members.cut_off[1:]}" for members in classes if members.cut_off]


def on_labels(classes: Sequence[Members]) -> list[str]:
    """What a verdict on whole classes takes for granted."""
    if not classes:
        return []
    return ["Each plan was tried in one labelling, so the statement must not depend on labels."]


def remarks(classes: Sequence[Members], in_scope: Sequence[Members]) -> list[str]:
    """The classes of a scope that could not name them all, and the classes that are empty."""
    lines = [f"The classes are {_listed(in_scope)}."] if len(in_scope) > _MOST_IN_A_SCOPE else []
    empty = [members.enumeration for members in classes if members.found == 0]
    if len(empty) > 2:
        return [
            *lines,
            f"Of the {count(len(classes), 'class', 'classes')} given, {len(empty):,} have no plan.",
        ]
    for enumeration in empty:
        wanted, reason = enumeration.plan_class, enumeration.census.reason or "the enumeration found none"
        lines.append(f"There is no {wanted.noun()} for {wanted.size}: {reason}.")
    return lines
