"""Small plans that several tests use."""

import itertools

from verifier import Plan

P3 = Plan(["000 111 120 201", "021 012 210 222"], levels=3)
P4 = Plan(["0000 1110 1201 2011", "0212 0121 2102 2220"], levels=3)
PAPER_LAYOUT = """\
A  0 1 1 2 | 0 0 2 2
B  0 1 2 0 | 2 1 1 2
C  0 1 0 1 | 1 2 0 2
"""


def factorial(*levels):
    return [list(run) for run in itertools.product(*map(range, levels))]


def csv_of(plan, **more):
    rows = [["block", *plan.names, *more]]
    for u, (j, run) in enumerate(zip(plan.block_index, plan.runs.tolist(), strict=True)):
        rows.append([j + 1, *run, *(column[u] for column in more.values())])
    return "".join(",".join(map(str, row)) + "\n" for row in rows)
