"""Headless Chromium and pdfLaTeX, where they are installed."""

import json
import os
import re
import shutil
import subprocess
from html import unescape

import pytest

_FLAGS = (
    "--headless --disable-gpu --disable-quic --no-first-run --disable-background-networking "
    "--disable-component-update --disable-sync --window-size=1280,900"
)


def _program(*names):
    found = next(filter(None, map(shutil.which, names)), None)
    return found or pytest.skip(f"{names[0]} is not installed")


def in_browser(page, expression):
    """The value of a JavaScript expression, once the page has loaded."""
    probe = page.with_name("probe.html")
    script = f"<script>document.title = JSON.stringify({expression})</script>"
    probe.write_text(page.read_text("utf-8").replace("</body>", script + "</body>"), "utf-8")
    as_root = ["--no-sandbox"] * (hasattr(os, "geteuid") and os.geteuid() == 0)
    profile = f"--user-data-dir={page.parent / 'profile'}"
    command = [_program("chromium", "chromium-browser"), *_FLAGS.split(), *as_root, profile]
    dom = subprocess.run(
        [*command, "--dump-dom", probe.as_uri()], capture_output=True, check=True, timeout=120
    )
    return json.loads(unescape(re.search("<title>(.*?)</title>", dom.stdout.decode(), re.DOTALL)[1]))


def compiled_text(source):
    """The text of the PDF that a LaTeX file compiles to. Nothing may stick far out of the page."""
    command = [_program("pdflatex"), "-halt-on-error", "-interaction=nonstopmode", source.name]
    log = subprocess.run(command, cwd=source.parent, capture_output=True, text=True, errors="replace")
    assert log.returncode == 0, log.stdout[-1500:]
    assert not re.findall(r"Overfull .hbox \([0-9]{2,}\.", log.stdout)
    in_order = "-raw"  # as it is set, and not as pdftotext guesses that it is read
    return subprocess.check_output(
        [_program("pdftotext"), in_order, source.with_suffix(".pdf"), "-"]
    ).decode()
