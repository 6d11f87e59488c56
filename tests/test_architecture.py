import ast
import subprocess
import sys

import pytest

import proofs_check
import verifier
from tests.conftest import ROOT


def imports(path):
    nodes = ast.walk(ast.parse(path.read_text("utf-8")))
    modules = (
        [node.module or "."] if isinstance(node, ast.ImportFrom) else [alias.name for alias in node.names]
        for node in nodes
        if isinstance(node, ast.Import | ast.ImportFrom)
    )
    return {module.split(".")[0] for listed in modules for module in listed}


def importers(module, *packages):
    files = (path for package in packages for path in (ROOT / package).rglob("*.py"))
    return {path.relative_to(ROOT).as_posix() for path in files if module in imports(path)}


@pytest.mark.slow
def test_only_geometry_imports_galois():
    assert importers("galois", "verifier", "proofs_check") == {"verifier/geometry/galois_bridge.py"}


@pytest.mark.slow
def test_advice_is_quoted_in_one_place():
    """shlex's single quotes mean nothing to cmd.exe."""
    assert importers("shlex", "verifier", "proofs_check") == {"verifier/wording.py"}


def test_the_checker_imports_the_standard_library_alone():
    assert imports(ROOT / "proofs_check" / "recheck.py") <= sys.stdlib_module_names


def test_help_loads_no_slow_library():
    program = "import sys, proofs_check.cli.commands; print(*sys.modules)"
    loaded = set(subprocess.check_output([sys.executable, "-c", program], text=True).split())
    assert "typer" in loaded
    assert not loaded & {"numpy", "galois", "numba", "sympy", "hypothesis", "flint", "jinja2", "matplotlib"}


@pytest.mark.parametrize(
    "command", ["verify", "sweep", "fuzz", "recheck", "check", "expand", "anova", "search", "enumerate"]
)
def test_every_command_has_json_and_an_example(otb, command):
    text = otb(command, "--help").out
    assert ("--json" in text, f"    otb {command} " in text) == (True, True)


@pytest.mark.parametrize("package", [verifier, proofs_check])
def test_every_public_name_loads_and_is_in_the_manual(package):
    manual = (ROOT / "docs" / "python.md").read_text("utf-8")
    for name in package.__all__:
        assert getattr(package, name).__doc__
        assert f"`{name}" in manual
