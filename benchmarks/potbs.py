"""The table of small POTBs in docs/classes.md: python benchmarks/potbs.py

Each row is one enumeration, of as many factors as the df within blocks allow. It passes through the POTBs
of every smaller number of factors.
"""

from verifier import all_plans

# For each number of levels and block size, the numbers of blocks
SIZES = {
    2: {2: (2, 3, 4, 5, 6), 3: (2, 3, 4), 4: (2, 3), 5: (2, 3), 6: (2,)},
    3: {2: (4, 5, 6), 3: (2, 3, 4), 4: (2, 3), 5: (2, 3), 6: (2,)},
    4: {2: (6, 7), 3: (3, 4), 4: (2, 3), 5: (2,)},
    5: {3: (4,), 5: (2,)},
}
HEADER = """\
| levels | blocks | most factors | df allow | POTBs with 1, 2, … factors |
| --- | --- | --- | --- | --- |"""


def row(s: int, b: int, k: int) -> str:
    """The row for factors of s levels in b blocks of k."""
    allowed = b * (k - 1) // (s - 1)
    potbs = all_plans(s, allowed, blocks=b, block_size=k, potb=True, seconds=3600)
    potbs.count()
    counts = [f"{number:,}" for number in potbs.census.by_factors if number]
    return f"| {s} | {b} of {k} | {len(counts)} | {allowed} | {'; '.join(counts)} |"


def main() -> None:
    print(HEADER)
    for s, by_size in SIZES.items():
        for k, numbers in by_size.items():
            for b in numbers:
                print(row(s, b, k), flush=True)


if __name__ == "__main__":
    main()
