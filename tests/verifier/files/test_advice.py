"""Every piece of advice that the reader prints is pasted into the command that printed it."""

import ast
import re
import shlex
import sys
from importlib import import_module
from pathlib import Path

import pytest

from tests.samples import P3, csv_of, factorial
from tests.verifier.files.books import BOOKS, CASES
from tests.verifier.files.test_reading import REPLICATED, SHEET, YIELDS, run_sheet, workbook
from verifier import files
from verifier.files import flags as advice
from verifier.report.text import wrap

SOURCES = [
    path for path in Path(files.__file__).parent.rglob("*.py") if path.name not in ("flags.py", "__init__.py")
]
SQUARE = "".join(f"{a},{b}\n" for a, b in factorial(2, 2) * 2)


def with_header(book, old, new):
    return BOOKS[book].replace(old, new, 1)


SITUATIONS = [
    *((text, "anova") for text in BOOKS.values()),
    *(
        (path.read_bytes(), "anova")
        for path in sorted(CASES.glob("*.csv"))
        if path.stem not in ("total-row", "wide-labels")
    ),
    ((CASES / "covariate.csv").read_bytes(), "anova --response y"),
    (BOOKS["agricolae_latin_square"], "check --block row,col"),
    (BOOKS["dae_split_plot"], "check --block Blocks"),
    (BOOKS["dae_split_plot"], "check --units Blocks"),
    (BOOKS["lattice_square"], "check --units row*col"),
    (BOOKS["plants_in_pots"], "check --units pot:feed"),
    (with_header("blocks_named_id", "id", "tree"), "anova"),
    (BOOKS["agricolae_split_plot"], "check --units water/plots"),
    (BOOKS["tanks"], "check --units tank"),
    (with_header("tanks", "tank", "batch"), "anova"),
    (with_header("blocks_named_id", "id", "date"), "check"),
    (BOOKS["blocks_named_id"], "expand --along 10"),
    (REPLICATED, "check --block block"),
    (REPLICATED.replace("rep", "trial"), "check"),
    (run_sheet(weight=YIELDS), "check"),
    (run_sheet(), "check --certificate notes"),
    (run_sheet(plot=[1, 2, 1, 2, 2, 1, 2, 1]), "check"),
    (csv_of(P3, y=["NA", *YIELDS[1:]]), "check"),
    ("block,N,seed\n1,0,old\n1,1,old\n2,0,new\n2,1,new\n", "check"),
    ("gene,B\nAA,0\nAa,0\nbb,0\nAA,1\nAa,1\nbb,1\n", "check"),
    ("region,B\nNA,0\nNew Zealand,0\nEU,0\nNA,1\nNew Zealand,1\nEU,1\n", "check"),
    ("dose,y\n" + "".join(f"{d},{d * d}.5\n" for d in (1, 2, 4, 8, 16, 32)), "anova"),
    ("dose,B\n" + "".join(f"{d},{u % 2}\n" for u, d in enumerate([5] * 6 + [10, 20, 40] * 2)), "check"),
    ("trt,C\n00,0\n01,1\n10,0\n11,1\n00,1\n01,0\n10,1\n11,0\n", "check"),
    ('A,y\n0,"1,234"\n1,5\n0,6\n1,8\n', "anova --response y"),
    ("trt,count\n" + "".join(f"{'ab'[u % 2]},{y}\n" for u, y in enumerate("012103224011")), "anova"),
    ("x,1\n" + SQUARE, "check"),
    (workbook(SHEET, SHEET), "check"),
    ("A,B\nlow,0\nmid,1\nhigh,2\n", "expand --along 10 --levels A=low,mid,high --out out.csv"),
]


@pytest.fixture
def said(monkeypatch):
    """Each call of `say`, as its text and its place in the source."""
    calls = []

    def say(*table, **flags):
        caller = sys._getframe(1)
        calls.append((advice.say(*table, **flags), Path(caller.f_code.co_filename).name, caller.f_lineno))
        return calls[-1][0]

    for path in SOURCES:
        module = import_module(
            ".".join(path.relative_to(Path(files.__file__).parents[2]).with_suffix("").parts)
        )
        if hasattr(module, "say"):
            monkeypatch.setattr(module, "say", say)
    return calls


@pytest.mark.slow
def test_all_advice_works_when_pasted(otb, said, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("notes").write_text("Block 3 was flooded.")
    pasted = set()

    def run(command, depth):
        """The advice that a command printed. One that is refused must have advice, for another question."""
        said.clear()
        outcome = otb(*command)
        printed = outcome.out + outcome.err
        given = [call for call in said if call[0] in printed]
        assert outcome.status == 0 or (outcome.status == 2 and given and depth < 2), (command, printed)
        for text, *place in given if depth == 0 or outcome.status else ():
            assert "'" not in text
            pasted.add(tuple(place))
            base = list(command)
            if f"{text} in place of --block" in printed:
                del base[base.index("--block") : base.index("--block") + 2]
            if "read it with" in printed:
                base = ["check", "out.csv"]
            again = run([*base, *shlex.split(text)], depth + 1)
            assert text not in again, (command, text)
        return [text for text, *_ in given]

    for content, command in SITUATIONS:
        Path("file").write_bytes(content.encode() if isinstance(content, str) else content)
        verb, *flags = command.split()
        run([verb, "file", *flags], 0)

    written = {
        (path.name, node.lineno)
        for path in SOURCES
        for node in ast.walk(ast.parse(path.read_text("utf-8")))
        if isinstance(node, ast.Call) and getattr(node.func, "id", None) == "say"
    }
    assert sorted(written - pasted) == []


def test_no_advice_is_written_by_hand():
    """A message may speak of a flag, but only `say` gives one a value."""
    prose = {"changes", "chooses", "is", "or", "says", "needs", "which"}
    for path in SOURCES:
        tree = ast.parse(path.read_text("utf-8"))
        documentation = {node.value for node in ast.walk(tree) if isinstance(node, ast.Expr)}
        for node in ast.walk(tree):
            if isinstance(node, ast.Constant) and isinstance(node.value, str) and node not in documentation:
                assert set(re.findall(r"--[a-z-]+ (\S*)", node.value)) <= prose, (path.name, node.value)


def test_a_terminal_breaks_no_line_within_advice(monkeypatch):
    monkeypatch.setattr(sys.stdout, "isatty", lambda: True)
    monkeypatch.setenv("COLUMNS", "30")
    flags = '--units "Whole Plots/Subplots" --factors temperature,recipe'
    assert wrap(f"If so, say {flags} and run it again").splitlines() == [
        "If so, say",
        flags,
        "and run it again",
    ]
