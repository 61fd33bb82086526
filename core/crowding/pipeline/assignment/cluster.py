"""Runs days on a Dask cluster."""

from collections import deque
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import CancelledError
from contextlib import contextmanager
from datetime import date
from threading import Lock
from typing import Any, TypeVar

import numpy as np

from core.crowding.pipeline.assignment.assigner import Assigner
from core.errors import InputError
from core.network.infrastructure import LineId
from core.network.model import Network

_TIMEOUT_S = 10

T = TypeVar("T")


class Cluster:
    """A connected Dask client that assigns days in parallel. `connect` makes one."""

    def __init__(self, client: Any) -> None:
        self._client = client

    def map(
        self,
        work: Callable[[Assigner, date, np.ndarray], T],
        assigner: Assigner,
        days: Iterable[tuple[date, np.ndarray]],
    ) -> Iterator[T]:
        """Run `work` on each day's taps, with results in order. Workers need no shared disk."""
        from distributed import KilledWorker

        client = self._client
        running: deque[Any] = deque()
        try:
            [network] = client.scatter([assigner.network], hash=False)
            for day, taps in days:
                sent = client.scatter(taps, hash=False)
                running.append(
                    client.submit(
                        _on_worker, work, network, assigner.premium_lines, day, sent, pure=False
                    )
                )
                # Only as many days are in flight as the workers can take.
                if len(running) > len(client.nthreads()):
                    yield running.popleft().result()
            while running:
                yield running.popleft().result()
        except (KilledWorker, CancelledError, ImportError, ConnectionError, TimeoutError) as error:
            raise InputError(
                f"The Dask cluster could not finish a day ({type(error).__name__}). Give each "
                "worker 4 GB and this version of metrobot, and run it again."
            ) from error


@contextmanager
def connect(address: str) -> Iterator[Cluster]:
    """Yield the cluster at a Dask scheduler's address, once it has a worker."""
    try:
        from distributed import Client
    except ImportError:
        raise InputError(
            "--scheduler needs Dask, which is an extra: pip install '.[dask]'."
        ) from None
    try:
        client = Client(address, timeout=_TIMEOUT_S, set_as_default=False)
    except (OSError, ValueError) as error:
        raise InputError(
            f"No Dask scheduler answers at {address}. Start one, or leave --scheduler out."
        ) from error
    with client:
        try:
            client.wait_for_workers(1, timeout=_TIMEOUT_S)
        except TimeoutError:
            raise InputError(
                f"The scheduler has no worker. Start one: dask worker {address}"
            ) from None
        yield Cluster(client)


_assigners: dict[tuple[str, frozenset[LineId]], Assigner] = {}  # kept, to reuse its routes
_one_day_at_a_time = Lock()


def _on_worker(
    work: Callable[[Assigner, date, np.ndarray], T],
    network: Network,
    premium_lines: frozenset[LineId],
    day: date,
    taps: np.ndarray,
) -> T:
    key = network.fingerprint, premium_lines
    with _one_day_at_a_time:
        if key not in _assigners:
            _assigners.clear()
            _assigners[key] = Assigner(network, premium_lines=premium_lines)
        return work(_assigners[key], day, taps)
