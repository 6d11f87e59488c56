"""Tells pytest how two plans differ, since it shortens a long `repr` until they look alike.

pytest loads this in every run where the package is installed, so it imports nothing.
"""

import sys


def pytest_assertrepr_compare(op: str, left: object, right: object) -> list[str] | None:
    """The explanation of a failed `P == Q`."""
    plans = sys.modules.get("verifier.plans.plan")  # if it is not loaded, there is no plan to compare
    if op != "==" or plans is None or not (isinstance(left, plans.Plan) and isinstance(right, plans.Plan)):
        return None
    if (difference := left.difference(right)) is None:
        return None
    return ["the two plans are equal", f"But {difference}.", f"first:  {left!r}", f"second: {right!r}"]
