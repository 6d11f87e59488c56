"""Counting shards on a Dask cluster, whose scheduler gives those of a lost worker to another.

Every worker must run the very source that this process does, and is asked with each shard, since it may
have joined late. The scheduler needs none of it: it sees only bytes.
"""

import pickle
from collections.abc import Callable, Generator, Iterable, Iterator
from concurrent.futures import CancelledError
from dataclasses import dataclass
from functools import cache
from importlib import import_module, metadata
from typing import TYPE_CHECKING, Any

from verifier.compiled import source_digest
from verifier.errors import InputError
from verifier.progress import Progress

if TYPE_CHECKING:
    from distributed import Client, Future

_CONNECT_SECONDS = 10


# Taken now, for an upgrade does not change a worker that is already running.
_LOADED = source_digest("verifier")


@cache
def _installation(package: str) -> str:
    import_module(package)
    try:
        version = metadata.version("otb-verifier")
    except metadata.PackageNotFoundError:
        version = "without a version"
    return f"otb-verifier {version} (source {_LOADED[:8]}{source_digest(package)[:8]})"


def on_cluster(
    task: Callable[[Any], Any],
    take: Callable[[int], Iterable[Any]],
    address: str,
    package: str,
    progress: Progress,
) -> Generator[Any, None, None]:
    """Run `task` on the workers of the scheduler at this address, yielding each result as it ends."""
    try:
        import distributed
    except ImportError:
        raise InputError(
            '--scheduler needs the cluster extra: pip install ".[cluster]" in the project'
        ) from None
    try:
        client = distributed.Client(address, timeout=_CONNECT_SECONDS, set_as_default=False)
    except (OSError, ValueError) as error:
        raise InputError(f"no Dask scheduler answers at {address}: {error}") from None

    def calls(room: int) -> Iterator[_Call]:
        for shard in take(room):
            yield _Call(_run, (package, _installation(package), pickle.dumps((task, shard))))

    with client:
        try:
            _check_workers(client, package)
            waiting = f"waiting for a worker to join the scheduler at {address}"
            for future in _ended(client, calls, lambda: progress(waiting)):
                if future.status == "error":
                    _check_workers(client, package)
                yield pickle.loads(future.result())
        except (distributed.KilledWorker, CancelledError, OSError) as error:
            killed = isinstance(error, distributed.KilledWorker)
            cause = "lost every worker that tried one shard" if killed else "stopped answering"
            raise InputError(
                f"the Dask scheduler at {address} {cause}. With --resume, the work goes on where it stopped"
            ) from error


def _ended(
    client: "Client", calls: Callable[[int], Iterable["_Call"]], idle: Callable[[], object]
) -> Iterator["Future[bytes]"]:
    """Keep a few shards in hand for each thread of the cluster."""
    from distributed import wait

    running: set[Future[bytes]] = set()
    while True:
        threads = sum(client.nthreads().values())
        room = max(4 * threads, 4) - len(running)
        for call in calls(max(room, 0)):
            running.add(client.submit(pickle.loads, pickle.dumps(call), pure=False))
        if not running:
            return
        try:
            with client.as_current():
                ended, running = wait(running, timeout=2, return_when="FIRST_COMPLETED")
        except TimeoutError:
            if not threads:
                idle()
        else:
            yield from ended


def _check_workers(client: "Client", package: str) -> None:
    """Refuse a cluster in which a worker has other code. One that cannot be reached counts nothing."""
    wanted = _installation(package)
    answers = client.run(pickle.loads, pickle.dumps(_Call(_installation, (package,))), on_error="return")
    for worker, answer in sorted(answers.items()):
        if answer != wanted and not isinstance(answer, OSError):
            found = f"has {answer}" if isinstance(answer, str) else f"lacks this otb-verifier ({answer})"
            raise InputError(
                f"the Dask worker at {worker} {found}, but the work was started by {wanted}. "
                "Install the same on every worker, and start the workers again"
            )


@dataclass(frozen=True)
class _Call:
    """A call that is made where it is unpickled. Its arguments are plain, so any version can read them."""

    function: Callable[..., object]
    arguments: tuple[object, ...]

    def __reduce__(self) -> tuple[Any, ...]:
        return self.function, self.arguments


def _run(package: str, wanted: str, job: bytes) -> bytes:
    if _installation(package) != wanted:
        raise InputError(f"a Dask worker has {_installation(package)}, but the work was started by {wanted}")
    task, shard = pickle.loads(job)
    return pickle.dumps(task(shard))
