"""Reading large files, against Python's csv module on the same text: python benchmarks/reading.py

Each time is the least processor time of three runs.
"""

import csv
import io
import time
import warnings
from collections.abc import Callable

import numpy as np

from verifier import read_experiment
from verifier.report.text import Table

RUNS = 200_000


def files(runs: int) -> dict[str, str]:
    """A coded plan, a field book with a response, and a split plot whose advice must be tried."""
    rng = np.random.default_rng(0)
    codes, y = rng.integers(3, size=(runs, 8)), rng.normal(50, 10, runs).round(3)
    u, words = np.arange(runs), np.array(["low", "mid", "high"])[codes]
    tables = {
        "3^8 in codes": ("block,A,B,C,D,E,F,G,H", [u // 4, *codes.T]),
        "3^8 in words": ("plot,block,temp,time,ph,salt,oil,wax,mix,heat,y", [u, u // 4, *words.T, y]),
        "a split plot": ("block,mainplot,water,variety,y", [u // 20, u // 5, u // 5 % 4, u % 5, y]),
    }
    return {
        name: "\n".join([header, *map(",".join, zip(*(x.astype(str) for x in columns), strict=True))])
        for name, (header, columns) in tables.items()
    }


def seconds(read: Callable[[io.StringIO], object], text: str) -> float:
    """The time that it takes to read some text."""
    times = []
    for _ in range(3):
        started = time.process_time()
        read(io.StringIO(text))
        times.append(time.process_time() - started)
    return min(times)


def main() -> None:
    warnings.simplefilter("ignore")
    rows = []
    for name, text in files(RUNS).items():
        own, plain = seconds(read_experiment, text), seconds(lambda file: list(csv.reader(file)), text)
        rows.append([name, f"{own:.2f}", f"{own / plain:.1f}"])
    print(*Table([f"{RUNS:,} runs", "seconds", "ratio"], "<>>", rows).lines(), sep="\n")


if __name__ == "__main__":
    main()
