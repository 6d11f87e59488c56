"""The standard streams: what they can show, and what happens when nobody is at the other end."""

import errno
import io
import os
import sys
from typing import Any, TextIO


def is_live(stream: TextIO) -> bool:
    """Whether it is a terminal that can redraw a line."""
    return stream.isatty() and os.environ.get("TERM") not in ("dumb", "unknown")


def shows_colour(stream: TextIO) -> bool:
    """Whether it is a terminal that has colours, and whose user has not declined them."""
    return is_live(stream) and not os.environ.get("NO_COLOR")


class _Pipe(io.FileIO):
    """Output whose reader may leave early, as `head` does. What is written after that is dropped."""

    def write(self, data: Any, /) -> int:
        try:
            return super().write(data)
        except OSError as error:
            if error.errno not in (errno.EPIPE, errno.EINVAL):  # the second is how Windows says it
                raise
            return len(data)


def _outlasting_its_reader(stream: io.TextIOWrapper) -> TextIO:
    stream.flush()
    return io.TextIOWrapper(
        io.BufferedWriter(_Pipe(stream.fileno(), "w", closefd=False)),
        stream.encoding,
        stream.errors,
        line_buffering=stream.line_buffering or stream.write_through,
    )


def tolerate_closed_streams() -> None:
    """Let a command do all its work, and end with its own status, though a stream is closed or closes.

    Closed input is empty, and closed output is dropped.
    """
    for name, mode in (("stdin", "r"), ("stdout", "w"), ("stderr", "w")):
        stream = getattr(sys, name)
        if stream is None:
            setattr(sys, name, open(os.devnull, mode, encoding="utf-8"))  # noqa: SIM115 (open until the exit)
        elif mode == "w" and stream is getattr(sys, f"__{name}__") and not stream.isatty():
            setattr(sys, name, _outlasting_its_reader(stream))
