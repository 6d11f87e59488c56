"""A benchmark's inputs can still be made. Nothing here is timed."""

from pathlib import Path

import pytest

from benchmarks import commands


@pytest.mark.slow
def test_the_everyday_commands_get_the_plans_that_their_rows_name(monkeypatch):
    runs = []

    def count_runs(command, **_):
        if command[1] == "check":
            runs.append(len(Path(command[2]).read_text().splitlines()) - 1)
        return 1, 1

    monkeypatch.setattr(commands, "warm", count_runs)
    monkeypatch.setattr(commands, "measure", count_runs)
    commands.everyday_commands(1)
    assert runs == [96, 324, 100_000, 200_000, 8]
