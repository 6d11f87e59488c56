"""Commands as whole processes, against their targets: python benchmarks/commands.py

Each time is the median of a few runs after one to warm up, and is also given as a ratio to importing
galois, which every analysis pays. `otb verify` is run once, with an empty cache of compiled code.
"""

import json
import os
import statistics
import subprocess
import sys
import tempfile
from pathlib import Path

import numpy as np

from proofs_check.paper.printed import printed
from verifier import Plan, write_plan
from verifier.report.certificate import build
from verifier.report.text import Table

OTB = str(Path(sys.executable).with_name("otb"))
# Linux counts a parent's memory in its child's peak, so a small process starts each command.
LAUNCHER = """
import resource, subprocess, sys, time
started = time.perf_counter()
subprocess.run(sys.argv[1:], capture_output=True, check=True)
print([time.perf_counter() - started, resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss])
"""


def measure(command: list[str], **environment: str) -> tuple[float, float]:
    """The seconds and the peak megabytes of one run."""
    launcher = [sys.executable, "-c", LAUNCHER, *command]
    seconds, kilobytes = json.loads(subprocess.check_output(launcher, env=os.environ | environment))
    return seconds, kilobytes / 1024


def warm(command: list[str]) -> tuple[float, float]:
    """The same, as medians."""
    first, _ = measure(command)
    seconds, megabytes = zip(*(measure(command) for _ in range(5 if first < 3 else 1)), strict=True)
    return statistics.median(seconds), statistics.median(megabytes)


def random_plan(factors: int, blocks: int) -> Plan:
    """Three-level factors in blocks of four. Such a plan has one orthogonal class, the hardest case."""
    return Plan(np.random.default_rng(0).integers(3, size=(blocks, 4, factors)), levels=3)


def main() -> None:
    translates = ",".join("0" * i + "1" + "0" * (9 - i) + f"{i % 3}{i // 3 % 3}" for i in range(10))
    cases = {
        "the paper's 96 runs": (build(printed().plans["V(P6) with V(P6b)"]), [], 1.5),
        "3^10, 324 runs": (random_plan(10, 81), [], 3),
        "3^8, 100,000 runs": (random_plan(8, 25_000), [], 20),
        "3^8, 200,000 runs": (random_plan(8, 50_000), [], 40),
        "3^12 along 3^10 translates": (random_plan(12, 2), ["--along", translates], 3),
    }
    base = warm([sys.executable, "-c", "import galois"])
    print(f"Importing galois takes {base[0]:.2f} s and {base[1]:.0f} MB.")
    results = [("otb --help", *warm([OTB, "--help"]), 0.3)]
    with tempfile.TemporaryDirectory() as folder:
        file = str(Path(folder, "plan.csv"))
        for name, (plan, flags, target) in cases.items():
            write_plan(plan, file)
            results.append((f"otb check: {name}", *warm([OTB, "check", file, *flags]), target))
        results.append(("otb verify, cold", *measure([OTB, "verify"], NUMBA_CACHE_DIR=folder), 60))
    rows = [
        [
            name,
            f"{s:.2f}",
            f"{s / base[0]:.1f}",
            f"{mb:.0f}",
            f"{target:g}",
            "met" if s < target else "MISSED",
        ]
        for name, s, mb, target in results
    ]
    print(*Table(["command", "seconds", "ratio", "MB", "target", ""], "<>>>><", rows).lines(), sep="\n")


if __name__ == "__main__":
    main()
