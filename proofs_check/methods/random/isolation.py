"""Keeping Hypothesis apart from the machine, so that the seed alone decides the trials."""

import tempfile
import threading
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from contextvars import ContextVar
from typing import Any
from unittest.mock import patch

from hypothesis import configuration, core
from hypothesis.internal.conjecture import providers

_lock, _changes, _users = threading.Lock(), ExitStack(), 0
_inside: ContextVar[bool] = ContextVar("inside isolated", default=False)


@contextmanager
def isolated() -> Iterator[None]:
    """The changes hold for the whole process, so the first thread in makes them and the last undoes them."""
    global _changes, _users
    with _lock:
        if not _users:
            with ExitStack() as stack:
                stack.enter_context(_scratch_home())
                stack.enter_context(_no_local_constants())
                stack.enter_context(_unobserved())
                _changes = stack.pop_all()
        _users += 1
    token = _inside.set(True)
    try:
        yield
    finally:
        _inside.reset(token)
        with _lock:
            _users -= 1
            if not _users:
                _changes.close()


@contextmanager
def _scratch_home() -> Iterator[None]:
    """Hypothesis keeps caches in the working folder. Nothing is to be left there, or needed from it."""
    home: Any = configuration.storage_directory(intent_to_write=False)
    with tempfile.TemporaryDirectory() as scratch:
        configuration.set_hypothesis_home_dir(scratch)
        try:
            yield
        finally:
            configuration.set_hypothesis_home_dir(getattr(home, "path", home))  # older versions give a Path


@contextmanager
def _no_local_constants() -> Iterator[None]:
    """Hypothesis now and then draws a literal from any loaded module that lies outside site-packages.

    No setting turns that off. A version without these private names still runs, but may draw such literals.
    """
    names = vars(providers)
    if not {"Constants", "_get_local_constants", "CONSTANTS_CACHE"} <= names.keys():
        yield
        return
    with patch.multiple(providers, _get_local_constants=names["Constants"], CONSTANTS_CACHE={}):
        yield


@contextmanager
def _unobserved() -> Iterator[None]:
    """Keep these trials from the user's observability callbacks, those of a profile and those registered.

    The user's own tests, on other threads, are still observed.
    """
    deliver = vars(core).get("deliver_observation")
    if deliver is None:
        yield
        return

    def deliver_the_users(*arguments: Any, **options: Any) -> None:
        if not _inside.get():
            deliver(*arguments, **options)

    with patch.multiple(core, deliver_observation=deliver_the_users):
        yield
