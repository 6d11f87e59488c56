"""Simulated experiments, laid out as design programs and field books lay them out."""

import itertools
import random
from pathlib import Path

CASES = Path(__file__).parent / "cases"
BOOKS = {}


def book(header):
    """Register the rows that a function yields as CSV, with a last column of measurements."""

    def register(rows):
        rng = random.Random(rows.__name__)

        def shuffled(items):
            return rng.sample(list(items), len(items))

        lines = [",".join(map(str, [*row, round(rng.gauss(50, 5), 2)])) for row in rows(shuffled)]
        BOOKS[rows.__name__] = "\n".join([header, *lines, ""])
        return rows

    return register


def cube(m, levels=(-1, 1)):
    return list(itertools.product(levels, repeat=m))


def latin(s, shuffled):
    rows, columns = shuffled(range(s)), shuffled(range(s))
    return [(i + 1, j + 1, "ABCDEFG"[(rows[i] + columns[j]) % s]) for i, j in cube(2, range(s))]


def composite(m, alpha, centres):
    axial = [tuple(sign * alpha * (i == j) or 0 for j in range(m)) for i in range(m) for sign in (-1, 1)]
    return cube(m) + axial + [(0,) * m] * centres


@book("StdOrder,RunOrder,CenterPt,Blocks,Temp,Time,Conc,Strength")
def minitab_centre_point(shuffled):
    for u, (v, (a, b, c)) in enumerate(shuffled(list(enumerate([*cube(3), (0, 0, 0)], 1))), 1):
        yield v, u, abs(a), 1, 170 + 10 * a, 25 + 5 * b, round(0.3 + 0.1 * c, 1)


@book("StdOrder,RunOrder,CenterPt,Blocks,Temp,Time,Catalyst,Strength")
def minitab_centre_points_and_text(shuffled):
    runs = [(*run, c) for run in [*cube(2), (0, 0)] for c in ("old", "new")] * 2
    for u, (a, b, c) in enumerate(shuffled(runs), 1):
        yield u, u, abs(a), 1, 170 + 10 * a, 25 + 5 * b, c


@book("StdOrder,RunOrder,PtType,Blocks,WP,Temp,Coating,Glue,Strength")
def minitab_split_plot(shuffled):
    for w, temp in enumerate(shuffled([160, 180] * 2)):
        for u, run in enumerate(shuffled(cube(2)), 4 * w + 1):
            yield u, u, 1, 1, w + 1, temp, *run


@book("StdOrder,RunOrder,PtType,Blocks,Temp,Time,Strength")
def minitab_composite(shuffled):
    for u, (a, b) in enumerate(shuffled(composite(2, 1.41421, 5)), 1):
        yield u, u, (a * b != 0) - (a * b == 0 != a + b), 1, round(170 + 10 * a, 4), round(25 + 5 * b, 4)


@book("temp,time,strength")
def composite_with_one_centre(shuffled):
    for a, b in shuffled(composite(2, 1.4, 1)):
        yield round(170 + 10 * a), round(25 + 5 * b)


@book("A,B,C,y")
def face_centred(shuffled):
    yield from shuffled(composite(3, 1, 1))


@book("X1,X2,X3,Y")
def jmp_custom_surface(shuffled):
    yield from shuffled([*cube(3), (0, 0, 1), (0, 1, 0), (1, 0, 0)])


@book("Pattern,X1,X2,X3,Y")
def jmp_factorial(shuffled):
    for run in shuffled(cube(3) * 2 + [(0, 0, 0)] * 2):
        yield "".join("-0+"[x + 1] for x in run), *run


@book("Pattern,X1,X2,X3,Y")
def signs(shuffled):
    for run in shuffled(cube(3, "-+") * 2):
        yield "".join(run), *run


@book("Whole Plots,Subplots,Oven temp,Recipe,Shelf,Y")
def jmp_split_split_plot(shuffled):
    for w, temp in enumerate(shuffled(["hot", "cool"] * 3)):
        for s, recipe in enumerate(shuffled("PQ"), 2 * w + 1):
            for shelf in shuffled(["top", "bottom"]):
                yield w + 1, s, temp, recipe, shelf


@book("Blocks,Wplots,Subplots,Variety,Nitrogen,Yield")
def dae_split_plot(shuffled):
    for block in ("I", "II", "III"):
        for w, variety in enumerate(shuffled(["Victory", "Rain", "Marvel"]), 1):
            for s, dose in enumerate(shuffled([0, 0.2, 0.4, 0.6]), 1):
                yield block, w, s, variety, dose


@book("plots,splots,block,water,variety,yield")
def agricolae_split_plot(shuffled):
    for block in (1, 2, 3):
        for w, water in enumerate(shuffled(["dry", "wet"]), 1):
            for s, variety in enumerate(shuffled(["v1", "v2", "v3"]), 1):
                yield 100 * block + w, s, block, water, variety


@book("plots,r,trt,yield")
def agricolae_completely_randomised(shuffled):
    order = shuffled(list("ABCD") * 4)
    for u, treatment in enumerate(order):
        yield 101 + u, order[: u + 1].count(treatment), treatment


@book("plots,row,col,variety,yield")
def agricolae_latin_square(shuffled):
    for i, j, variety in latin(5, shuffled):
        yield 100 * i + j, i, j, variety


@book("block,col,trt,yield")
def youden_square(shuffled):
    for block, j in itertools.product(range(7), range(3)):
        yield block + 1, j + 1, "ABCDEFG"[(block + (0, 1, 3)[j]) % 7]


@book("ID,LOCATION,PLOT,SQUARE,ROW,COLUMN,TREATMENT,YIELD")
def fieldhub_latin_squares(shuffled):
    runs = [(square, *run) for square in (1, 2) for run in latin(4, shuffled)]
    for u, (square, i, j, treatment) in enumerate(runs, 1):
        yield u, "NORTH", 100 + u, square, f"Row {i}", f"Column {j}", treatment


@book("ID,LOCATION,PLOT,REP,HSTRIP,VSTRIP,TRT_COMB,YIELD")
def fieldhub_strip_plot(shuffled):
    runs = [(rep, *run) for rep in (1, 2, 3) for run in itertools.product(shuffled("abc"), shuffled("pq"))]
    for u, (rep, h, v) in enumerate(runs, 1):
        yield u, "NORTH", 100 + u, rep, h, v, f"{h}|{v}"


@book("ID,LOCATION,PLOT,REP,WHOLE_PLOT,SUB_PLOT,SUB_SUB_PLOT,TRT_COMB,YIELD")
def fieldhub_split_split_plot(shuffled):
    for u, (rep, *run) in enumerate(itertools.product((1, 2, 3), (1, 2), (1, 2), (1, 2, 3)), 1):
        yield u, "NORTH", 100 * rep + run[0], rep, *run, "|".join(map(str, run))


@book("ID,LOCATION,PLOT,REP,TREATMENT,YIELD")
def fieldhub_sites(shuffled):
    runs = [(site, rep, t) for site in ("N", "S", "W") for rep in (1, 2) for t in shuffled(range(1, 6))]
    for u, (site, rep, treatment) in enumerate(runs, 1):
        yield u, site, 100 + u, rep, f"T{treatment}"


@book("PLOT,CHECKS,BLOCK,ENTRY,TREATMENT,YIELD")
def fieldhub_augmented(shuffled):
    runs = [
        (block, e) for block in range(4) for e in shuffled([1, 2, 3, *range(4 + 5 * block, 9 + 5 * block)])
    ]
    for u, (block, entry) in enumerate(runs, 101):
        yield u, int(entry < 4), block + 1, entry, f"G{entry}"


@book("rep,row,col,water,variety,yield")
def strip_plot(shuffled):
    for rep in (1, 2, 3):
        rows, columns = enumerate(shuffled(["dry", "wet"]), 1), enumerate(shuffled(["v1", "v2", "v3"]), 1)
        for (i, water), (j, variety) in itertools.product(rows, columns):
            yield rep, i, j, water, variety


@book("rep,row,col,gen,yield")
def lattice_square(shuffled):
    for rep, (i, j) in itertools.product((1, 2), cube(2, range(3))):
        yield rep, i + 1, j + 1, 1 + (3 * i + j if rep == 1 else 3 * ((i + j) % 3) + (i + 2 * j) % 3)


@book("block,row,col,gen,yield")
def blocks_with_a_map(shuffled):
    for block in (1, 2, 3):
        for j, variety in enumerate(shuffled("PQRST"), 1):
            yield block, block, j, variety


@book("subject,period,drug,response")
def crossover(shuffled):
    yield from latin(4, shuffled)


@book("tank,diet,sex,weight")
def tanks(shuffled):
    for tank, sex in itertools.product(range(1, 7), "fmfm"):
        yield tank, ("fish", "soy")[tank % 2], sex


@book("tank,diet,sex,weight")
def many_tanks(shuffled):
    for tank, sex in itertools.product(range(1, 15), "fm"):
        yield tank, ("fish", "soy")[tank % 2], sex


@book("block,plot,sample,trt,height")
def subsamples(shuffled):
    for block in (1, 2, 3):
        for (plot, treatment), sample in itertools.product(enumerate(shuffled("ABC"), 1), (1, 2)):
            yield block, 10 * block + plot, sample, treatment


@book("block,water,variety,yield")
def blocks_that_are_whole_plots(shuffled):
    for block, variety in itertools.product(range(1, 5), ("v1", "v2", "v3")):
        yield block, ("dry", "wet")[block % 2], variety


@book("block,oven,heat,recipe,y")
def ovens_numbered_in_each_block(shuffled):
    for block in (1, 2, 3):
        for (oven, heat), recipe in itertools.product(enumerate(shuffled([160, 180, 200]), 1), "PQ"):
            yield block, oven, heat, recipe


@book("env,rep,gen,yield")
def environments(shuffled):
    yield from itertools.product(("E1", "E2"), (1, 2, 3), "PQRS")


@book("id,A,B,y")
def blocks_named_id(shuffled):
    for block in (1, 2, 3):
        for run in shuffled(cube(2)):
            yield block, *run


@book("block,x1,x2,temp,time,y")
def coded_and_natural(shuffled):
    for block, (a, b) in itertools.product((1, 2), cube(2)):
        yield block, a, b, 170 + 10 * a, 25 + 5 * b


@book("rep,main plot (no.),water $,variety,yield")
def awkward_names(shuffled):
    for rep in (1, 2, 3):
        for (w, water), variety in itertools.product(enumerate(shuffled(["dry", "wet"]), 1), "PQR"):
            yield rep, w, water, variety


@book("block,trt,sample,y")
def samples_without_plots(shuffled):
    return [(j, trt, u) for j in (1, 2, 3) for trt in shuffled("ABCD") for u in (1, 2, 3)]


@book("block,N,P,y")
def samples_without_a_column(shuffled):
    return [(j, *run) for j in (1, 2, 3) for run in shuffled(cube(2)) for _ in range(2)]


@book("feed,pot,plant,height")
def plants_in_pots(shuffled):
    return itertools.product(["low", "high"], (1, 2, 3), (1, 2, 3, 4))


@book("patient,period,drug,y")
def patients(shuffled):
    return [(i, j + 1, "ABC"[(i + j) % 3]) for i in range(1, 10) for j in range(3)]


@book("block,position,trt,y")
def positions_in_blocks(shuffled):
    return [(j + 1, u + 1, "ABCDEFG"[(j + d) % 7]) for j in range(7) for u, d in enumerate((0, 1, 3))]


@book("oil,wax,water,y")
def simplex_lattice(shuffled):
    return [run for run in cube(3, (0, 50, 100)) if sum(run) == 100] * 2


@book("oil,wax,water,y")
def simplex_centroid(shuffled):
    return [[round(x / sum(run), 2) for x in run] for run in cube(3, (0, 1))[1:]] * 2


@book("diet,cage,mouse,y")
def mice_in_cages(shuffled):
    return itertools.product(["lean", "fat"], (1, 2), (1, 2, 3))


@book("B,V,N,Y")
def blocks_in_roman_numerals(shuffled):
    return [(j, *run) for j in ("I", "II", "III") for run in shuffled(cube(2))]


@book("rep,main,sub,water,variety,y")
def main_and_sub(shuffled):
    for j in (1, 2, 3):
        for w, water in enumerate(shuffled(["dry", "wet"]), 1):
            yield from ((j, w, u, water, variety) for u, variety in enumerate(shuffled("abc"), 1))


@book("loc,row,col,gen,yield")
def latin_squares_at_two_sites(shuffled):
    return [(site, *run) for site in ("north", "south") for run in latin(4, shuffled)]


@book("group,cow,period,trt,yield")
def switchback(shuffled):
    return [("AB"[i % 2], 300 + i, j + 1, "PQ"[(i + j) % 2]) for i in range(10) for j in range(3)]


@book("rep,row,pos,spacing,stock,yield")
def whole_plots_that_run_on_to_the_next_row(shuffled):
    runs = [(j, gap, s) for j in range(1, 6) for gap in shuffled([6, 10, 14]) for s in shuffled("PQRSTU")]
    return [(j, u // 7 + 1, u % 7 + 1, gap, stock) for u, (j, gap, stock) in enumerate(runs)]


@book("rep,treatment,product,depth,yield")
def factorial_with_a_control(shuffled):
    runs = [("none", "NA"), *itertools.product(["old", "new"], [5, 10, 25])]
    return [(j, f"T{t + 1}", *runs[t]) for j in (1, 2, 3) for t in shuffled(range(7))]


@book("block,plot,year,gen,yield")
def the_same_plots_in_three_years(shuffled):
    plots = [(j, u, gen) for j in (1, 2, 3) for u, gen in enumerate(shuffled("PQRS"), 1)]
    return [(j, u, year, gen) for year in (2001, 2002, 2003) for j, u, gen in plots]


def variety_trial(entries):
    """Three replicates in blocks of ten, with a number and a name for each entry."""
    rng = random.Random(entries)
    lines = ["plot,rep,block,entry,name,yield"]
    for rep in (1, 2, 3):
        for u, entry in enumerate(rng.sample(range(1, entries + 1), entries)):
            lines.append(f"{len(lines)},{rep},{u // 10 + 1},{entry},line {entry},{rng.gauss(50, 5):.2f}")
    return "\n".join(lines)
