"""An enumeration as text and as JSON."""

from typing import Any

from verifier.classes.enumeration import Census
from verifier.classes.plan_class import PlanClass
from verifier.report.text import wrap
from verifier.wording import count


def census_lines(wanted: PlanClass, census: Census) -> list[str]:
    """The count, whether it is complete, and what it rests on."""
    return list(map(wrap, _complete(wanted, census) if census.complete else _incomplete(wanted, census)))


def _incomplete(wanted: PlanClass, census: Census) -> list[str]:
    if census.count:
        answer = f"{_there_are('at least', wanted, census)}, up to isomorphism."
    else:
        answer = f"No {wanted.noun()} for {wanted.size} was found, but there may be some."
    ending = f"was cut off: {census.reason}" if census.reason else "was stopped"
    return [answer, f"The count is NOT complete. The search {ending}."]


def _there_are(how: str, wanted: PlanClass, census: Census) -> str:
    return f"There {'is' if census.count == 1 else 'are'} {how} {wanted.counted(census.count)}"


def _complete(wanted: PlanClass, census: Census) -> list[str]:
    none = f"There is no {wanted.noun()} for {wanted.size}"
    if census.reason:
        return [f"{none}: {census.reason}."]
    if census.count:
        labelled = count(census.labelled, "labelled plan")
        if not (wanted.strength or wanted.bibd):
            labelled += " with levels numbered by frequency"
        lines = [
            f"{_there_are('exactly', wanted, census)}, up to isomorphism.",
            f"The search was complete. Two ways of counting agree on {labelled}.",
        ]
    else:
        lines = [f"{none}.", "The search was complete. Two ways of counting agree at each of its steps."]
    fewest = max(wanted.strength, 1)
    if len(census.by_factors) > fewest:
        counts = "; ".join(f"{number:,}" for number in census.by_factors[fewest - 1 :])
        lines.append(f"With {fewest} to {len(census.by_factors)} factors: {counts}.")
    if census.resumed:
        lines.append(f"{count(census.resumed, 'shard')} came from the resume file.")
    return lines


def census_json(wanted: PlanClass, census: Census) -> dict[str, Any]:
    """The same. `labelled` can pass what a reader of JSON holds exactly, so it is text."""
    return {
        "class": str(wanted),
        **wanted.to_json(),
        "count": census.count,
        "complete": census.complete,
        "reason": census.reason,
        "labelled": str(census.labelled) if census.complete else None,
        "counts_by_factors": list(census.by_factors) or None,
        "resumed_shards": census.resumed,
        "seconds": census.seconds,
    }
