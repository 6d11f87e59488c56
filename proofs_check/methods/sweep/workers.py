"""Where shards are counted: on this machine's threads, or on a Dask cluster."""

import itertools
from collections.abc import Callable, Generator, Iterable
from concurrent.futures import FIRST_COMPLETED, ThreadPoolExecutor, wait
from typing import TypeAlias

from proofs_check.methods.sweep.shards import Counts, Shard, Space, count_shard
from verifier.errors import InputError
from verifier.geometry.field import Ints

Job: TypeAlias = tuple[Space, Shard, Ints]

_CONNECT_SECONDS = 10


def on_threads(jobs: Iterable[Job], workers: int) -> Generator[Counts, None, None]:
    """Count the jobs, yielding each as it ends. Only a few are taken from `jobs` ahead of time."""
    jobs, pool = iter(jobs), ThreadPoolExecutor(workers)
    try:
        running = {pool.submit(count_shard, *job) for job in itertools.islice(jobs, 2 * workers)}
        while running:
            ended, running = wait(running, return_when=FIRST_COMPLETED)
            running |= {pool.submit(count_shard, *job) for job in itertools.islice(jobs, len(ended))}
            yield from (future.result() for future in ended)
    finally:
        pool.shutdown(wait=False, cancel_futures=True)


def on_cluster(
    jobs: Iterable[Job], address: str, progress: Callable[[str], None]
) -> Generator[Counts, None, None]:
    """The same on a Dask scheduler, which gives the shards of a lost worker to another."""
    try:
        import distributed
    except ImportError:
        raise InputError(
            '--scheduler needs the cluster extra: pip install ".[cluster]" in the project'
        ) from None
    try:
        client = distributed.Client(address, timeout=_CONNECT_SECONDS)
    except (OSError, ValueError) as error:
        raise InputError(f"no Dask scheduler answers at {address}: {error}") from None
    with client:
        jobs = iter(jobs)
        running: set[distributed.Future[Counts]] = set()
        while True:
            threads = sum(client.nthreads().values())
            room = max(4 * threads, 4) - len(running)
            running |= {
                client.submit(count_shard, *job, pure=False) for job in itertools.islice(jobs, max(room, 0))
            }
            if not running:
                return
            try:
                ended, running = distributed.wait(running, timeout=2, return_when="FIRST_COMPLETED")
            except TimeoutError:
                if not threads:
                    progress(f"waiting for a worker to join the scheduler at {address}")
                continue
            yield from (future.result() for future in ended)
