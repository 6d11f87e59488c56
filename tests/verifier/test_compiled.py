"""After an upgrade, the machine code is that of the installed source."""

import os
import shutil
import subprocess
import sys

import pytest

from tests.conftest import ROOT
from verifier import compiled

pytestmark = pytest.mark.slow

KERNEL = "from verifier.compiled import kernel\n"
RELEASED_KERNEL = "import numba\nkernel = numba.njit(nogil=True, cache=True)\n"
CALLER = """
from verifier.compiled import kernel
from verifier.constant import TENS
from package.callee import units

@kernel
def answer():
    return 10 * TENS + units()
"""
TUPLE_CALLER = """
from verifier.compiled import kernel
from package.digits import Digits

@kernel
def number(digits: Digits):
    return 10 * digits.tens + digits.units

def answer():
    return number(Digits(tens=1, units=2))

answer.stats = number.stats
"""


class Installation:
    """A kernel that takes a digit from a kernel in another file, and one from a constant of `verifier`."""

    def __init__(self, folder):
        self.folder = folder
        for package in ("verifier", "package"):
            (folder / package).mkdir()
            self.write(f"{package}/__init__.py", "")
        self.write("package/caller.py", CALLER)
        self.install_compiler()
        self.install_tens(1)
        self.install_units(1)

    def write(self, name, text):
        (self.folder / name).write_text(text)

    def install_compiler(self):
        shutil.copy(ROOT / "verifier" / "compiled.py", self.folder / "verifier")

    def install_tens(self, digit):
        self.write("verifier/constant.py", f"TENS = {digit}\n")

    def install_units(self, digit):
        self.write("package/callee.py", f"{KERNEL}@kernel\ndef units():\n    return {digit}\n")

    def run(self):
        """The answer in a new process, and whether its machine code came from the disk."""
        program = "from package.caller import answer; print(answer(), len(answer.stats.cache_hits))"
        environment = {name: value for name, value in os.environ.items() if not name.startswith("NUMBA_")}
        output = subprocess.check_output([sys.executable, "-Bc", program], cwd=self.folder, env=environment)
        answer, hits = map(int, output.split())
        return answer, bool(hits)

    def cached(self):
        return set(self.folder.rglob("*.nb[ic]"))


@pytest.fixture
def installed(tmp_path):
    return Installation(tmp_path)


def test_a_change_to_what_a_kernel_uses_is_compiled_and_no_other_change_is(installed):
    assert [installed.run(), installed.run()] == [(11, False), (11, True)]
    installed.install_units(2)
    assert installed.run() == (12, False)
    installed.install_tens(3)
    assert installed.run() == (32, False)
    installed.write("verifier/unused.py", "ANYTHING = 1\n")
    installed.write("verifier/constant.py", "TENS = 3\nHUNDREDS = 4\n")
    assert installed.run() == (32, True)


def test_a_constant_that_is_read_through_its_module_is_watched(installed):
    caller = CALLER.replace("from verifier.constant import TENS", "import verifier.constant")
    installed.write("package/caller.py", caller.replace("TENS", "verifier.constant.TENS"))
    assert installed.run() == (11, False)
    installed.install_tens(3)
    assert installed.run() == (31, False)


def test_the_order_of_an_arguments_fields_is_watched(installed):
    installed.write("package/caller.py", TUPLE_CALLER)
    for fields in ("tens: int; units: int", "units: int; tens: int"):
        installed.write("package/digits.py", f"import typing\nclass Digits(typing.NamedTuple): {fields}\n")
        assert installed.run() == (12, False)


def test_a_kernel_may_not_use_what_is_defined_after_it():
    with pytest.raises(NameError, match="after later"):
        compiled.kernel(lambda: later())  # noqa: F821


def test_a_numba_without_its_private_index_only_loads_later(monkeypatch):
    from numba.core.caching import IndexDataCacheFile

    from verifier.search.annealing import updates

    monkeypatch.delattr(IndexDataCacheFile, "_load_index")
    assert compiled._cached_signatures(updates.dot) == []
    compiled.load_kernels("verifier.search")


def test_what_the_release_cached_is_discarded(installed):
    installed.write("verifier/compiled.py", RELEASED_KERNEL)
    assert installed.run() == (11, False)
    installed.install_units(2)
    assert installed.run() == (11, True)  # numba alone does not see the change
    left_behind = installed.cached()
    installed.install_compiler()
    assert installed.run() == (12, False)
    assert (len(installed.cached()), installed.cached() & left_behind) == (len(left_behind), set())


def test_a_change_to_a_subkernel_is_compiled_into_its_callers(installed):
    for digit in (1, 2):
        source = f"from verifier.compiled import subkernel\n@subkernel\ndef units():\n    return {digit}\n"
        installed.write("package/callee.py", source)
        assert installed.run() == (10 + digit, False)
