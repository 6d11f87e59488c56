"""What a reader says about a manuscript, beside the verdicts. None of it decides anything."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple


class Cause(NamedTuple):
    """One error, which may sink several claims. It is reported only if one of them is refuted.

    Attributes:
        counted: How the headline counts it. `{plans}` stands for the number of plans that it sinks.
        gist: The error in a sentence or two, for the terminal.
        example: The id of the claim whose counterexample shows it best.
        steps: For the id of each claim that it may sink, where the argument for that claim goes wrong.
        in_general: The id of a claim that states the error as a theorem, if one does.
    """

    title: str
    counted: str
    gist: str
    example: str
    explanation: str
    steps: Mapping[str, str]
    in_general: str | None = None


@dataclass(frozen=True)
class Commentary:
    """The causes of what fails, and the passages that have no verdict.

    Attributes:
        slips: By their place, faults of writing or of argument that change no verdict.
        passed_over: By their place, the passages that are not claims, each with the reason.
        plan_names: What the names of its plans stand for.
        titles: By id, a few words for a claim, to list it on one line.
        titles_note: What all the titles take for granted.
        additions: By id, a heading for each claim that settles what the manuscript leaves open.
    """

    causes: Sequence[Cause] = ()
    slips: Mapping[str, str] = field(default_factory=dict)
    passed_over: Mapping[str, str] = field(default_factory=dict)
    plan_names: str = ""
    titles: Mapping[str, str] = field(default_factory=dict)
    titles_note: str = ""
    additions: Mapping[str, str] = field(default_factory=dict)
