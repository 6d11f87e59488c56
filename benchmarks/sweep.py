"""The sweep's kernel beside a GAP loop and the BLAS method: python benchmarks/sweep.py

The kernel sweeps all of GF(3)^6 and compares every count with Lemma 4.1. The two rivals only count,
on evenly spaced subspaces of the same space. GAP (Debian's gap-core) is also timed on all of GF(3)^4,
whose small subspaces suit it best.
"""

import os

os.environ["OPENBLAS_NUM_THREADS"] = "1"  # it is read when numpy is imported

import resource
import shutil
import subprocess
import time
from collections.abc import Sequence
from pathlib import Path

import numpy as np

from proofs_check.methods.sweep.run import sweep
from proofs_check.methods.sweep.shards import SweptSpace
from verifier import Subspace, subspaces
from verifier.geometry.vectors import all_vectors
from verifier.report.text import Table


def gap_rate(sample: Sequence[Subspace]) -> float:
    """Cells a second. GAP's start-up is not timed."""
    bases = [[list(row) for row in V.basis or [(0,) * V.m]] for V in sample]
    call = f"Sweep({sample[0].field.order}, {sample[0].m}, {bases}); QUIT;"
    program = Path(__file__).with_suffix(".g").read_text() + call
    output = subprocess.run(["gap", "-q", "-b"], input=program, capture_output=True, text=True, check=True)
    cells, milliseconds = map(int, output.stdout.split()[-2:])
    return 1000 * cells / milliseconds


def blas_rate(sample: Sequence[Subspace]) -> float:
    """Cells a second, as the product of a one-hot matrix with its transpose."""
    s, vectors = sample[0].field.order, all_vectors(sample[0].field.order, sample[0].m)
    points = [V.points() for V in sample]
    cells, started = 0, time.perf_counter()
    for own in points:
        one_hot = ((vectors @ own.T % s)[:, None] == np.arange(s)[:, None]).reshape(-1, len(own))
        cells += (one_hot.astype(np.float32) @ one_hot.T.astype(np.float32)).size
    return cells / (time.perf_counter() - started)


def main() -> None:
    space, everything = SweptSpace(3, 6), list(subspaces(3, 6))
    sweep(SweptSpace(3, 2))  # compiles the kernel
    rates = {}
    if shutil.which("gap"):
        rates["GAP, all of GF(3)^4"] = gap_rate(list(subspaces(3, 4)))
        rates["GAP, a sample of GF(3)^6"] = gap_rate(everything[2000::4000])
    else:
        print("GAP is not installed, so the ratios are to BLAS.")
    rates["BLAS, a sample of GF(3)^6"] = blas_rate(everything[100::200])
    runs = [sweep(space, workers=workers) for workers in (1, 2)]
    for cores, done in enumerate(runs, 1):
        assert done.complete
        assert not done.mismatches
        rates[f"kernel, all of GF(3)^6, {cores} core(s), {done.seconds:.1f} s"] = done.cells / done.seconds
    base = next(iter(rates.values()))
    rows = [[name, f"{rate:.2e}", f"{rate / base:,.1f}"] for name, rate in rates.items()]
    print(*Table(["method", "cells a second", "ratio"], "<>>", rows).lines(), sep="\n")
    print(f"Two cores are {runs[0].seconds / runs[1].seconds:.2f} times as fast as one.")
    print(f"Peak memory: {resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1024:.0f} MB.")


if __name__ == "__main__":
    main()
