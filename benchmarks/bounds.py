"""`find_plan` against its bounds. Prints two Markdown tables.

    python benchmarks/bounds.py [--effort 300] [--only optima|resolvable]

The first has sizes at which the D bound can be met, and the second variety trials in whole replicates.
Each search has one thread and a fixed effort, so that only the CPU time depends on the machine.
"""

import argparse
import time
from collections.abc import Iterator
from typing import Any

from markdown_table import print_table

from verifier.search.find import find_plan
from verifier.search.results import Found
from verifier.search.schedule.compiling import compile_kernels

# levels, block size, and for each number of factors the blocks
OPTIMA = [
    (2, 2, {3: 12, 4: 40, 5: 80, 6: 112, 7: 112}),
    (2, 3, {3: 8, 4: 80, 5: 240, 6: 224, 7: 448}),
    (2, 4, {3: 2, 4: 20, 5: 120, 6: 56, 7: 112, 8: 96}),
    (3, 3, {3: 54, 4: 108}),
    (3, 4, {3: 54, 4: 162}),
]
OPTIMA_HEADER = ["plan/blocks x size", "D", "D bound", "proved optimal", "effort", "CPU seconds"]
# varieties, replicates, block size
TRIALS = [(24, 3, 4), (100, 2, 5), (100, 3, 5), (100, 3, 10), (500, 2, 10), (500, 3, 5), (500, 3, 10)]
TRIALS_HEADER = ["varieties", "replicates", "block size", "A", "A bound", "share of it", "CPU seconds"]


def timed(*size: int, **options: Any) -> tuple[Found, str]:
    """The plan, and the CPU seconds that it took, its exact check included."""
    started = time.process_time()
    return find_plan(*size, workers=1, **options), f"{time.process_time() - started:.1f}"


def optima(effort: int) -> Iterator[list[str]]:
    for s, k, sizes in OPTIMA:
        for m, blocks in sizes.items():
            found, seconds = timed(s, m, blocks=blocks, block_size=k, effort=effort)
            figures = [f"{round(x, 9):.4f}" for x in (found.analysis.d_efficiency, found.bound)]
            yield [
                f"{s}^{m}/{blocks}x{k}",
                *figures,
                "yes" if found.optimal else "NO",
                str(found.effort),
                seconds,
            ]


def resolvable(effort: int) -> Iterator[list[str]]:
    for v, r, k in TRIALS:
        found, seconds = timed(
            v, 1, blocks=v // k * r, block_size=k, resolvable=True, criterion="A", effort=effort
        )
        a = found.analysis.a_efficiency
        yield [*map(str, (v, r, k)), f"{a:.4f}", f"{found.bound:.4f}", f"{a / found.bound:.1%}", seconds]


def main() -> None:
    tables = {"optima": (OPTIMA_HEADER, optima), "resolvable": (TRIALS_HEADER, resolvable)}
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    parser.add_argument("--effort", type=int, default=300, help="the most for each search (default 300)")
    parser.add_argument("--only", choices=tables, help="print one table")
    options = parser.parse_args()
    compile_kernels()
    for name, (header, rows) in tables.items():
        if options.only in (None, name):
            print_table(header, rows(options.effort))
            print()


if __name__ == "__main__":
    main()
