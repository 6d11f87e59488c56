"""The numbers of the schedule, in one table.

They decide how fast a search finds a good plan, and never whether a plan is accepted. A change to any but
the last group changes the plan that a seed gives: compare before and after with benchmarks/search.py.

*Work* is counted, in units of roughly a nanosecond. A *sweep* is the work of trying each step on each run.
"""

from typing import NamedTuple


class WalkStage(NamedTuple):
    """One stage of a walk. `walk.Cooling` explains `hot`, `cold` and `swaps`."""

    tenths: int  # of the work
    hot: float
    cold: float
    swaps: float


# Jobs
WORK_PER_EFFORT = 1e7  # about a hundredth of a second of one core
JOBS_AHEAD = 3  # are chosen before the first result is in
JOBS_PER_GROWTH = 8  # after so many, jobs get a unit of effort more, and one more of them runs ahead
CANDIDATES_PER_JOB = 3  # the best plans of a job, whose aberration may be worked out
EFFORT_FOR_ABERRATION = 10  # goes into less aberration, once the efficiency cannot rise
QUICK_INVERSION = 2e6  # up to this work, each new best plan is analysed exactly for a proof of optimality
SLOW_INVERSION = 1e8  # above this work, free exchange is the last method to get a job and not the first

# Each method's share of the jobs
HALF_SHARE_GAP = 0.015  # a method whose efficiency is this far behind the best gets half as many
LEAST_SHARE = 0.04  # of the leader's
MIXTURE_JOBS = 12  # before mixtures are judged: one draw may fall well short, and the next meet the bound
NEARBY_SHARE = 0.13  # of the blocks may be dropped from a symmetric plan, or added to it
NEARBY_KINDS = 3  # the kinds of symmetry that are tried with such a number of blocks

# What a method does with its jobs, by their number modulo ROUND
ROUND = 6
FREE_EXCHANGE_TURNS = (1,)  # at its other turns the free method chooses the runs first
FREE_POLISH_TURNS = (3, 5)
EXPLORE_TURNS = (1, 4)  # at its other turns a symmetric method repeats a good symmetry
SYMMETRIC_POLISH_TURNS = (3,)
NEARBY_POLISH_TURNS = (2, 5, 0)  # more, since only polishing gives these plans the right size
POLISH_AGAIN_TURNS = (0,)  # those of them that go to a plan that was polished before
CONSTRUCTION_POLISH_TURNS = (3, 0)
CANDIDATES_KEPT = 8  # by a method, with symmetry and without
CHANCE_OF_BEST = 0.4  # that the best of those is taken up; failing that the second, and so on

# Adding the fewest blocks
JOBS_PER_SIZE = 6  # that find nothing, before one block more is tried
FEWER_BLOCKS_EVERY = 3  # once there is a plan, one job in so many tries for fewer blocks

# Walks. Where sweeps or a heat are a pair, a number is drawn between the two.
SETUP_WORK = 1e6  # that of the Python around a short walk
DF_PER_SETUP = 100  # drawing a symmetry costs as much again for so many df of the model
EXPLORE_SWEEPS = 80
REPEAT_SWEEPS = (80, 1500)
EXCHANGE_SWEEPS = (160, 6000)
CAPPED_LENGTHENING = 2  # under a cap on the classes: exact zeros are rare, and soon lost again
START_HEAT = (0.03, 0.12)  # over the square root of the number of runs
COOLING = 4  # hot over cold
SWAP_SHARE = 0.5  # of the moves, where there are many start blocks

RUNS_FIRST_SWEEPS = 1500
CHOOSING_RUNS = WalkStage(tenths=3, hot=0.008, cold=0.002, swaps=0.0)
BLOCKING_RUNS = WalkStage(tenths=6, hot=0.0016, cold=0.0003, swaps=1.0)
FINISHING = WalkStage(tenths=1, hot=0.001, cold=0.0002, swaps=0.7)

POLISH_HEAT = (0.0003, 0.005)
POLISH_SWAP_SHARES = (0.6, 0.9, 1.0)  # one of these is drawn
POLISH_WORK_SHARES = (0.85, 0.15)  # of its two stages; the second halves the heat that the first ends with

CHANGE_SWEEPS = 400
CHANGE_COOLING = (0.3, 0.02)  # hot and cold

# Time
LEAST_SECONDS = 0.5  # are left for the jobs, however long it took to set them up
PROGRESS_SECONDS = 0.2  # between reports
