"""What every assertion of a claim file has."""

from abc import ABC, abstractmethod
from dataclasses import dataclass
from enum import Enum, auto
from typing import ClassVar, NamedTuple

from proofs_check.claims.assertions.reader import Reader
from proofs_check.claims.finding import Finding
from proofs_check.claims.subject import Subject


class Needs(Enum):
    """What an assertion needs besides the runs and the blocks."""

    NOTHING = auto()  # so a plan may be too wide for the default model
    EFFECTS = auto()  # that it names itself, whatever the model
    MODEL = auto()


class ClaimedRank(NamedTuple):
    """The rank that an assertion asks for. With `at_least`, it is true of some plans that have more."""

    df: int
    at_least: bool = False


@dataclass(frozen=True)
class Assertion(ABC):
    """One thing that is said of a plan. A subclass reads it, decides it, words it and certifies it."""

    subject: Subject
    needs: ClassVar[Needs] = Needs.MODEL

    @classmethod
    @abstractmethod
    def read(cls, reader: Reader, key: str) -> "Assertion":
        """What a claim says under this key. Nothing is decided yet."""

    @abstractmethod
    def check(self) -> Finding:
        """The verdict, with a clause for what was checked, the evidence and the certificate."""

    @property
    def claimed_rank(self) -> ClaimedRank | None:
        """If it speaks of estimability."""
        return None

    @property
    def formula(self) -> str:
        """Its mathematics in LaTeX, if it has any to show."""
        if (rank := self.claimed_rank) is None:
            return ""
        relation = r"\geq" if rank.at_least else "="
        return rf"\operatorname{{rank}}\, X'(I - P_{{\mathrm{{blocks}}}})X {relation} {rank.df}"
