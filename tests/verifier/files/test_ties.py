"""Layouts that two designs share, or nearly: repeated measures, nested sites, and labels of treatments."""

import inspect
import itertools
import random

import pytest

from verifier import read_experiment, read_plan

TREATMENTS = "ABCD"


def numbers(n):
    return range(1, n + 1)


def crossed(*levels):
    return list(itertools.product(*levels))


def randomised(outer, inner):
    rng = random.Random(1)
    return [(x, place, y) for x in outer for place, y in enumerate(rng.sample(inner, len(inner)), 1)]


@pytest.fixture
def analysed(otb, tmp_path):
    """The JSON of `otb anova` for some runs, with a simulated response."""

    def run(header, runs, *flags):
        rng = random.Random(header)
        lines = [",".join(map(str, [*run, round(rng.gauss(50, 5), 2)])) for run in runs]
        (tmp_path / "trial.csv").write_text("\n".join([f"{header},y", *lines]))
        return otb("anova", tmp_path / "trial.csv", *flags, "--json").json

    return run


def error_df(document):
    """The df against which each main effect is tested."""
    rows = document["rows"]
    residuals = {row.get("stratum"): row["df"] for row in rows if row["source"] == "residual"}
    tested = [row for row in rows if row.get("p") is not None and ":" not in row["source"]]
    return {row["source"]: residuals[row.get("stratum")] for row in tested}


TWO_TASKS = [(i, a, b, f"{a} {b}") for i, a, b in crossed(numbers(6), ["look", "say"], ["point", "tell"])]
SUBJECTS = [(i, TREATMENTS[i % 3], time) for i, time in crossed(numbers(12), numbers(4))]
SITES = [("PQR"[(i - 1) // 2], i, *rest) for i, *rest in crossed(numbers(6), numbers(3), TREATMENTS)]
FIRST_ADVICE = {
    "subject,task,report,group": (TWO_TASKS, {"task": 15, "report": 15}),
    "block,group,dose": (crossed(numbers(4), ["none", "low", "high"], [0, 10]), {"group": 15, "dose": 15}),
    "id,drug,hour": (SUBJECTS, {"drug": 9, "hour": 27}),
    "horse,drug,day": (SUBJECTS, {"drug": 9, "day": 27}),
    "block,trt,week": (crossed(numbers(4), TREATMENTS, numbers(3)), {"trt": 9, "week": 24}),
    "locality,site,rep,gen": (SITES, {"locality": 3, "gen": 45}),
    "place,rep,gen": (crossed(numbers(3), numbers(3), TREATMENTS), {"place": 6, "gen": 18}),
    "block,place,trt": (randomised(numbers(4), TREATMENTS), {"trt": 9}),
    "pair,env": (crossed(numbers(15), ["rural", "urban"]), {"env": 14}),
    "shrew,phase": (crossed("ABCDEF", ["light", "deep", "rem"]), {"shrew": 10, "phase": 10}),
}


@pytest.mark.slow
@pytest.mark.parametrize("header", FIRST_ADVICE)
def test_the_first_advice_tests_each_factor_against_its_own_error(analysed, header):
    runs, expected = FIRST_ADVICE[header]
    settled = analysed(header, runs, *analysed(header, runs)["advice"][0]["flags"])
    assert (error_df(settled), settled["warnings"]) == (expected, [])


@pytest.mark.slow
@pytest.mark.parametrize(
    ("header", "runs", "expected"),
    [
        ("block,trt,year", crossed(numbers(4), TREATMENTS, [2019, 2020, 2021]), {"trt": 9, "year": 24}),
        ("block,trt,day", crossed(numbers(4), TREATMENTS, [7, 14, 21]), {"trt": 9, "day": 24}),
        ("diet,subject,week", crossed(TREATMENTS, numbers(5), [0, 2, 4]), {"diet": 16, "week": 32}),
        ("litter,mother", crossed("ABCD", "PQR") * 3, {"litter": 24, "mother": 24}),
    ],
)
def test_where_the_file_cannot_tell_the_other_reading_is_offered(analysed, header, runs, expected):
    readings = [analysed(header, runs, *piece["flags"]) for piece in analysed(header, runs)["advice"]]
    assert expected in map(error_df, readings)


def test_weeks_that_were_randomised_are_a_treatment(analysed):
    runs = [(block, *run) for block, _, run in randomised(numbers(4), crossed(TREATMENTS, numbers(3)))]
    assert analysed("block,trt,week", runs)["warnings"] == []


def test_what_crosses_plates_is_not_dropped(analysed):
    [advice] = analysed("plate,sample", crossed("abcdefgh", "ABCDEF"))["advice"]
    assert advice["flags"] == ["--factors", "plate,sample"]


def test_whole_plots_without_blocks_or_a_column(analysed):
    split = [(heat, coat) for heat, _, coat in randomised([160, 180, 180, 160, 180, 160], TREATMENTS)]
    [warning] = analysed("heat,coat", split)["warnings"]
    assert "6 sets of 4, each with one level of heat and every level of coat" in warning
    in_order = sorted((*run, u) for u, run in enumerate(split, 1))
    assert "along run into 6 sets" in analysed("heat,coat,run", in_order)["warnings"][0]
    for runs in (sorted(split), crossed([160, 180], TREATMENTS) * 3, random.Random(0).sample(split, 24)):
        assert analysed("heat,coat", runs)["warnings"] == []


def test_a_response_with_the_name_of_blocks_is_asked_for(otb, tmp_path):
    (tmp_path / "life.csv").write_text("diet,days\na,2.3\na,1.7\nb,3.6\nb,4.1\nc,2.9\nc,2.3\n")
    assert "--response" in otb("anova", tmp_path / "life.csv").err


def test_both_readers_show_the_same_arguments():
    arguments = inspect.signature(read_plan).parameters
    assert arguments == inspect.signature(read_experiment).parameters
    assert {"units", "sheet"} <= arguments.keys()
