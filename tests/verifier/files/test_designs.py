"""No silent model: a file is read as it was run, or a warning says which flag does that."""

import io
import re
from fractions import Fraction

import pytest

from tests.samples import P3, csv_of, factorial
from tests.verifier.files.books import BOOKS, CASES, variety_trial
from verifier import InputError, expand, read_experiment
from verifier.files.reading import read_with, without_lost_runs
from verifier.files.table import Options
from verifier.remarks import Advice

pytestmark = pytest.mark.filterwarnings("ignore::UserWarning")


def say(**flags):
    return Advice("", flags).typed


def read(text, **options):
    return read_experiment(io.StringIO(BOOKS.get(text, text)), **options)


def first_word(text):
    """The first warning, or the question."""
    try:
        return read(text).warnings[0]
    except InputError as error:
        return str(error)


@pytest.mark.slow
@pytest.mark.parametrize(
    ("book", "flags", "factors"),
    [
        ("minitab_split_plot", {"units": "WP"}, "Temp Coating Glue"),
        ("jmp_split_split_plot", {"units": "Whole Plots/Subplots"}, "Oven temp Recipe Shelf"),
        ("dae_split_plot", {"units": "Blocks/Wplots"}, "Variety Nitrogen"),
        ("agricolae_split_plot", {"units": "block/plots"}, "water variety"),
        ("agricolae_latin_square", {"units": "row*col"}, "variety"),
        ("agricolae_completely_randomised", {"block": "none"}, "trt"),
        ("youden_square", {"units": "block*col"}, "trt"),
        ("fieldhub_latin_squares", {"units": "SQUARE/(ROW*COLUMN)"}, "TREATMENT"),
        ("fieldhub_strip_plot", {"units": "REP/(HSTRIP*VSTRIP)"}, "HSTRIP VSTRIP"),
        ("fieldhub_split_split_plot", {"units": "REP/PLOT/SUB_PLOT"}, "WHOLE_PLOT SUB_PLOT SUB_SUB_PLOT"),
        ("fieldhub_sites", {"units": "LOCATION:REP", "factors": "LOCATION,TREATMENT"}, "LOCATION TREATMENT"),
        ("fieldhub_augmented", {"factors": "TREATMENT"}, "TREATMENT"),
        ("strip_plot", {"units": "rep/(row*col)"}, "water variety"),
        ("lattice_square", {"units": "rep/(row*col)"}, "gen"),
        ("crossover", {"units": "subject*period"}, "drug"),
        ("tanks", {"units": "tank"}, "diet sex"),
        ("many_tanks", {"units": "tank"}, "diet sex"),
        ("ovens_numbered_in_each_block", {"units": "block/oven"}, "heat recipe"),
        ("subsamples", {"units": "block/plot"}, "trt"),
        ("blocks_that_are_whole_plots", {"units": "block"}, "water variety"),
        ("blocks_named_id", {"block": "id"}, "A B"),
        ("awkward_names", {"units": "rep/2"}, "water $ variety"),
        ("samples_without_plots", {"units": "block/trt"}, "trt"),
        ("samples_without_a_column", {"units": "block/N:P"}, "N P"),
        ("plants_in_pots", {"units": "feed:pot", "factors": "feed"}, "feed"),
        ("mice_in_cages", {"units": "diet:cage", "factors": "diet"}, "diet"),
        ("blocks_in_roman_numerals", {"block": "B"}, "V N"),
        ("main_and_sub", {"units": "rep/main"}, "water variety"),
        ("patients", {"units": "patient*period"}, "drug"),
        ("positions_in_blocks", {"units": "block*position"}, "trt"),
        ("environments", {"units": "env:rep"}, "env gen"),
        ("latin_squares_at_two_sites", {"units": "loc/(row*col)", "factors": "loc,gen"}, "loc gen"),
        ("switchback", {"units": "group:cow*period", "factors": "group,trt"}, "group trt"),
        ("whole_plots_that_run_on_to_the_next_row", {"units": "rep/spacing"}, "spacing stock"),
        ("factorial_with_a_control", {"factors": "treatment"}, "treatment"),
        ("the_same_plots_in_three_years", {"units": "block/plot", "factors": "year,gen"}, "year gen"),
        ("minitab_composite", {"numeric": "Temp,Time"}, "Temp Time"),
        ("composite_with_one_centre", {"response": "strength", "numeric": "temp,time"}, "temp time"),
        ("jmp_custom_surface", {"numeric": "X1,X2,X3"}, "X1 X2 X3"),
        ("face_centred", {"numeric": "A,B,C"}, "A B C"),
        ("minitab_centre_points_and_text", {"numeric": "Temp,Time"}, "Temp Time Catalyst"),
    ],
)
def test_the_advice_is_the_right_model_and_settles_the_matter(otb, tmp_path, book, flags, factors):
    (tmp_path / "book.csv").write_text(BOOKS[book])
    outcome = otb("anova", tmp_path / "book.csv", "--json")
    assert outcome.json["advice"][0]["flags"] == Advice("", flags).flags
    assert say(**flags) in outcome.err
    experiment = read(book, **flags)
    assert (" ".join(experiment.plan.names), experiment.warnings) == (factors, ())


@pytest.mark.parametrize("book", ["blocks_with_a_map", "signs", "jmp_factorial", "minitab_centre_point"])
def test_no_warning_is_needless(book):
    experiment = read(book)
    assert (experiment.warnings, len(experiment.plan)) == ((), BOOKS[book].count("\n") - 1)


@pytest.mark.parametrize(
    ("book", "units", "factors"),
    [
        ("dae_split_plot", "blocks/VARIETY", "Variety Nitrogen"),
        ("strip_plot", "rep/(water*variety)", "water variety"),
        ("strip_plot", "rep/water:variety", "water variety"),
        ("jmp_split_split_plot", "Whole Plots/Recipe", "Oven temp Recipe Shelf"),
        ("fieldhub_split_split_plot", "REP/WHOLE_PLOT/SUB_PLOT", "WHOLE_PLOT SUB_PLOT SUB_SUB_PLOT"),
        (BOOKS["lattice_square"].replace("row,col", "driver,car"), "rep/(driver*car)", "gen"),
        (BOOKS["agricolae_latin_square"].replace("row,col", "driver,car"), "driver*car", "variety"),
    ],
)
def test_a_column_of_the_units_stays_a_factor_if_it_is_what_they_received(book, units, factors):
    plan = read(book, units=units).plan
    assert (" ".join(plan.names), plan.block_labels) == (factors, ("1",))


def test_units_have_the_names_of_the_file_and_one_spelling_of_each_label():
    units = read(
        "Rep,Var,N\n1,a,0\n1.0,A,1\n1,b,0\n1,b,1\n2,a,0\n2,a,1\n2,b,0\n2,b,1\n", units="rep/2"
    ).plan.units
    assert units.terms == (("Rep",), ("Rep", "Var"))
    assert dict(units.columns) == {"Rep": tuple("11112222"), "Var": tuple("aabbaabb")}


def amounts(text, **options):
    return [factor.amounts for factor in read(text, **options).plan.factors]


def test_centre_points_make_amounts_and_say_so():
    assert amounts("minitab_centre_point")[::2] == [
        (160, 170, 180),
        tuple(Fraction(k, 10) for k in (2, 3, 4)),
    ]
    assert "--numeric none" in read("minitab_centre_point").notes[-1]
    assert amounts("A,B\n-,-\n-,+\n+,-\n+,+\n0,0\n") == [(-1, 0, 1)] * 2
    for options in ({"numeric": "none"}, {"levels": 3}):
        assert amounts("jmp_factorial", **options) == [None] * 3


@pytest.mark.parametrize(
    ("runs", "warned"),
    [
        ("00 11 22", False),
        ("000 111 222 000 111 222", False),
        ("00 11 22 02 11 20", True),
        ("000 022 202 220 111", True),
        ("00 01 02 10 11 12 20 21 22", False),
    ],
)
def test_a_plan_over_gf3_has_no_centre_points(runs, warned):
    text = "\n".join(map(",".join, ["ABC"[: runs.index(" ")], *runs.split()]))
    assert (any(amounts(text)), bool(read(text).warnings)) == (False, warned)


def test_only_a_plan_that_is_analysed_as_it_was_run_gets_amounts(otb, tmp_path):
    text = "A,B,y\n0,0,3\n0,2,4\n2,0,6\n2,2,8\n1,1,9\n"
    assert all(amounts(text))
    assert not read_with(io.StringIO(text), Options()).plan.factors[0].amounts
    (tmp_path / "start.csv").write_text(text)
    assert otb("check", tmp_path / "start.csv", "--along", "10", "--json").json["reading"]["numeric"] == []


def test_a_centre_that_is_not_half_way_gets_a_warning():
    assert "--numeric A,B" in first_word("A,B\n1,1\n1,10\n10,1\n10,10\n3,3\n3,3\n")


def test_amounts_are_exact_and_in_order():
    text = 'dose,B\n"1,500.1",0\n500,0\n0.1,1\n500,1\n'
    [dose, _] = read(text, numeric="dose").plan.factors
    assert dose.amounts == (Fraction(1, 10), 500, Fraction("1500.1"))
    assert read(text, numeric="dose").plan.runs[:, 0].tolist() == [2, 1, 0, 1]


COVARIATE = (CASES / "covariate.csv").read_text()


def test_a_covariate_is_pointed_to_and_read():
    assert read(COVARIATE, response="y").warnings[0].endswith("--covariate ambient")
    experiment = read(COVARIATE, response="y", covariate="ambient")
    assert (experiment.plan.covariates[0].values[0], experiment.warnings) == (Fraction("16.4"), ())


def test_a_lost_run_needs_no_covariate_and_is_named():
    lost = read(COVARIATE.replace("18.9,25.2", ","), response="y", covariate="ambient")
    kept = without_lost_runs(lost)
    assert kept.plan.covariates[0].values[:2] == (Fraction("16.4"), Fraction("19.2"))
    assert "1 run, in row 3." in lost.notes[-1]
    assert "1 run, in row 3." in kept.warnings[-1]


@pytest.mark.parametrize(
    ("text", "options", "message"),
    [
        ("strip_plot", {"units": "rep/row", "block": "rep"}, "give --block or --units, not both"),
        ("strip_plot", {"units": "rep/plot"}, "--units: no column is named 'plot'"),
        ("strip_plot", {"units": "rep/yield", "response": "yield"}, "named twice"),
        ("strip_plot", {"numeric": "water"}, "column water: 'dry' is not a number"),
        ("strip_plot", {"numeric": "row", "covariate": "row"}, "named twice"),
        (COVARIATE.replace("18.9", ""), {"response": "y", "covariate": "ambient"}, "row 3, column ambient"),
    ],
)
def test_bad_flags(text, options, message):
    with pytest.raises(InputError, match=re.escape(message)):
        read(text, **options)


def test_columns_that_split_alike_are_one_factor_but_letters_stay_aliased():
    experiment = read("coded_and_natural")
    assert experiment.plan.names == ("x1", "x2")
    assert "temp and x1 split the runs alike" in experiment.warnings[0]
    assert read("coded_and_natural", numeric="temp,time").plan.names == ("temp", "time")
    assert read("A,B,C\n0,0,0\n1,1,0\n0,0,1\n1,1,1\n").plan.names == ("A", "B", "C")


def test_a_column_that_joins_others_is_no_factor():
    text = "mix,N,P\n" + "".join(f"n{n} p{p},{n},{p}\n" for n, p in factorial(2, 3) * 2)
    assert (read(text).plan.names, "mix only joins N and P" in first_word(text)) == (("N", "P"), True)


def test_replicates_are_not_merged_across_environments_in_silence():
    assert "--block env,rep" in first_word("environments")


def test_a_slip_in_a_replicated_factorial_is_found():
    text = "block,A,B\n" + "".join(f"{j},{a},{b}\n" for j, a, b in factorial(3, 2, 2)).replace(
        "1,1,1", "1,0,1"
    )
    assert "rows 7 and 9 are the same, and A=1, B=1 is one run short" in first_word(text)


def test_a_thousand_varieties():
    experiment = read(variety_trial(1000))
    assert (experiment.plan.levels, len(experiment.plan.block_labels), experiment.warnings) == (
        (1000,),
        300,
        (),
    )


@pytest.mark.parametrize("labels", [[1, 2, 3] * 2, range(1, 7)], ids=["afresh", "throughout"])
def test_a_run_sheet_with_replicates(labels):
    plan = expand(P3, "100")
    runs = [line.partition(",")[2] for line in csv_of(plan).splitlines()[1:]]
    rows = [f"{u + 1},{u // 12 + 1},{labels[u // 4]},{run},7," for u, run in enumerate(runs)]
    experiment = read("\n".join(["run,replicate,block,date of sowing,y,site,seed,response", *rows]))
    assert (str(experiment.plan), experiment.warnings) == (str(plan), ())


def test_a_group_is_the_factor_where_there_is_no_other():
    assert read("weight,group\n4.1,a\n5.5,a\n4.8,b\n6.2,b\n").plan.names == ("group",)


def test_samples_within_declared_units_are_not_left_as_a_factor():
    assert read("plants_in_pots", units="pot:feed").warnings[0].endswith("--factors feed")


def test_repeats_that_are_scattered_over_their_block_get_only_a_note():
    text = "block,trt,y\n" + "".join(f"{u // 4},{'abab'[u % 4]},{u * u}.5\n" for u in range(12))
    experiment = read_with(io.StringIO(text), Options(as_run=True, needs_response=True))
    assert (experiment.warnings, "--units block/trt" in experiment.notes[0]) == ((), True)


def test_a_plant_with_names_is_a_factor():
    text = "block,plant,N\n" + "".join(f"{j},{('oat', 'rye')[a]},{b}\n" for j, a, b in factorial(3, 2, 2))
    assert (read(text).plan.names, read(text).warnings) == (("plant", "N"), ())


@pytest.mark.parametrize("units", ["feed/pot", "feed*pot"])
def test_the_only_treatment_stays_a_factor_wherever_it_is_in_the_units(units):
    assert "feed" in read("plants_in_pots", units=units).plan.names


def test_a_treatment_above_its_plots_is_not_dropped_in_silence():
    assert "--factors water,variety" in read("agricolae_split_plot", units="water/plots").warnings[-1]


@pytest.mark.parametrize("book", ["simplex_lattice", "simplex_centroid"])
def test_a_mixture_gets_the_model_of_scheffe(book):
    model = "oil + wax + water + oil:wax + oil:water + wax:water"
    assert say(numeric="oil,wax,water", model=model) in first_word(book)


@pytest.mark.parametrize(
    ("header", "gap", "expected"),
    [
        ("trt,y,stand", "3.5", "name it with --covariate."),
        ("trt,y,baseline", "3.5", "--covariate baseline"),
        ("trt,yield,protein", "3.5", None),
        ("trt,y,baseline", "NA", "fill in row 4"),
    ],
)
def test_a_measurement_after_the_response(header, gap, expected):
    text = f"{header}\na,1.5,7.1\nb,2.5,8.2\na,3.1,{gap}\nb,4.7,9.4\na,5.2,6.6\nb,6.1,5.9\n"
    found = read(text, response="2").warnings
    assert expected in found[0] if expected else not found


@pytest.mark.parametrize(
    "runs", ["000 110 001 111", "000 010 021 002 100 200 010"], ids=["aliased", "lopsided"]
)
def test_a_plan_of_codes_keeps_every_column(runs):
    experiment = read("block,temp,time,ph\n" + "".join(f"1,{','.join(run)}\n" for run in runs.split()))
    assert experiment.plan.names == ("temp", "time", "ph")


@pytest.mark.parametrize("header", ["block,line", "run,block,line,seed"], ids=["plan", "run sheet"])
def test_a_lone_factor_of_many_codes_reads_back(header):
    rows = [{"run": u, "block": u // 4, "line": u % 13, "seed": 7} for u in range(20)]
    lines = [",".join(str(row[name]) for name in header.split(",")) for row in rows]
    assert read("\n".join([header, *lines])).plan.levels == (13,)


def test_a_table_of_words_keeps_its_header():
    plan = read("N,K\nlow,a\nmid,b\nhigh,c\n").plan
    assert (plan.names, len(plan)) == (("N", "K"), 3)


def test_measurements_with_ties_before_the_factors_are_no_factor():
    text = "weight,diet\n" + "".join(f"{40 + u * u % 47},{u % 2}\n" for u in range(30))
    assert read(text).warnings == ()


def test_a_question_names_the_cell_that_caused_it():
    text = BOOKS["minitab_centre_point"].replace(",0.4,", ",,", 1)
    assert "column Conc: an empty cell is unlike the rest" in first_word(text)


def test_scores_of_one_series_with_the_response_are_no_factors():
    rows = [f"{j},{'PQRS'[t]},{int(j + t == 6)},{j * 7 + t * t}.5" for j in range(1, 5) for t in range(4)]
    assert read("\n".join(["block,gen,day7,day14", *rows]), response="day14").plan.names == ("gen",)
