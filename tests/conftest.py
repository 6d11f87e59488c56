import io
import json
import sys
from contextlib import redirect_stderr, redirect_stdout
from dataclasses import dataclass
from pathlib import Path

import pytest
from hypothesis import HealthCheck, settings

from proofs_check import recheck
from proofs_check.claims import runner
from proofs_check.claims.claim import Setting
from proofs_check.cli import main
from proofs_check.methods.formal.coq import find_coq
from proofs_check.paper import catalogue
from verifier.errors import InputError

settings.register_profile(
    "suite",
    max_examples=40,
    derandomize=True,
    database=None,
    deadline=None,
    suppress_health_check=[HealthCheck.too_slow],
)
settings.load_profile("suite")

ROOT = Path(__file__).parent.parent
SLOW_FIXTURES = {"paper", "coq"}


def pytest_itemcollected(item):
    """Whichever test is the first to ask for a slow fixture pays for it, so all of them are slow."""
    if not SLOW_FIXTURES.isdisjoint(getattr(item, "fixturenames", ())):
        item.add_marker(pytest.mark.slow)


@pytest.fixture(scope="session", autouse=True)
def unwrapped(pytestconfig):
    """No line breaks within a phrase that a test looks for. A test of the layout sets COLUMNS itself."""
    if pytestconfig.pluginmanager.has_plugin("terminalreporter"):
        writer = pytestconfig.get_terminal_writer()
        writer.fullwidth = writer.fullwidth  # fixed now, since pytest reads the variable too
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("COLUMNS", "100000")
        yield


@dataclass
class Outcome:
    status: int
    out: str
    err: str

    @property
    def json(self):
        return json.loads(self.out)


def run_otb(*arguments):
    """Run the command line in this process."""
    with (
        pytest.MonkeyPatch.context() as patch,
        redirect_stdout(io.StringIO()) as out,
        redirect_stderr(io.StringIO()) as err,
    ):
        patch.setattr(sys, "argv", ["otb", *map(str, arguments)])
        with pytest.raises(SystemExit) as stop:
            main()
    return Outcome(int(stop.value.code or 0), out.getvalue(), err.getvalue())


@pytest.fixture
def otb():
    return run_otb


@pytest.fixture(scope="session")
def rechecked(tmp_path_factory):
    """What the independent checker makes of a certificate, once that is written to a file."""
    path = tmp_path_factory.mktemp("certificates") / "certificate.json"

    def run(certificate):
        path.write_text(json.dumps(certificate))
        return recheck.check(path)

    return run


@pytest.fixture(scope="session")
def paper():
    """The paper's ledger. It takes half a minute, so later requests for the whole of it get this one."""
    decide = runner.decide
    ledger = decide(catalogue.claims(), Setting())

    def question(claims, setting):
        return [(c.id, *c.checks) for c in claims], setting.spaces, setting.examples, setting.seed

    def decide_once(claims, setting, prefixes=()):
        again = not prefixes and question(claims, setting) == question(catalogue.claims(), ledger.setting)
        return ledger if again else decide(claims, setting, prefixes)

    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(runner, "decide", decide_once)
        yield ledger


@pytest.fixture(scope="session")
def coq():
    """Coq with Mathematical Components."""
    try:
        return find_coq()
    except InputError:
        pytest.skip("Coq or Mathematical Components is not installed")


@pytest.fixture
def published():
    """The folder of published plans. They are under other licences, so they lie outside the project."""
    folder = ROOT.parent / "shared" / "data"
    if not folder.is_dir():
        pytest.skip("the published plans are not distributed with the project")
    return folder
