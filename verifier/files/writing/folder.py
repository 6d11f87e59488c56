"""A folder of numbered plans."""

import re
from collections.abc import Sequence
from pathlib import Path

from verifier.errors import InputError
from verifier.files.writing.blank_plan import Expected
from verifier.files.writing.output import Output, check_outputs
from verifier.files.writing.plans import plan_rows, require_free_names, write_rows
from verifier.plans.plan import Factor, Plan

_NAME = re.compile(r"plan-([0-9]{6}|[1-9][0-9]{6,})\.csv")


class PlanFolder:
    """Takes plans one by one, as plan-000001.csv and so on.

    Attributes:
        written: How many it has taken.
    """

    def __init__(
        self, path: Path, factors: Sequence[Factor], *, overwrite: bool, inputs: Sequence[Path | None] = ()
    ) -> None:
        """Make the folder, and find out before any work is done whether what it holds may be replaced."""
        require_free_names([factor.name for factor in factors], ["block"])
        if path.exists() and not path.is_dir():
            raise InputError(f"--out: {path} is a file; name a folder")
        path.mkdir(parents=True, exist_ok=True)
        self.path, self._expected, self._overwrite = path, Expected(factors), overwrite
        self.written = 0
        self._earlier = {int(found[1]) for file in path.iterdir() if (found := _NAME.fullmatch(file.name))}
        for number in sorted({1, *self._earlier}):
            check_outputs([self._output(number)], inputs)

    def _output(self, number: int) -> Output:
        return Output(self.path / f"plan-{number:06}.csv", self._expected, self._overwrite)

    def add(self, plan: Plan) -> None:
        """Write the next plan."""
        write_rows(plan_rows(plan), self._output(self.written + 1))
        self.written += 1

    def earlier_plans(self) -> list[Output]:
        """The numbered plans that were there before, and have not been replaced."""
        return [self._output(number) for number in sorted(self._earlier) if number > self.written]
