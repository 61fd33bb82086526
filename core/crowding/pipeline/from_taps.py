"""Loads from smart-card taps.

Taps are first sorted into one scratch file for each service day, so that memory holds one day
however many there are. Days are then independent, and can run on a Dask cluster.
"""

import tempfile
from collections import deque
from collections.abc import Iterator, Mapping, Sequence
from datetime import date
from pathlib import Path
from threading import Lock
from typing import Any, NamedTuple

import numpy as np

from core.crowding.loads import TypicalLoads
from core.crowding.pipeline.assigner import Assigner
from core.crowding.pipeline.counts import SLOT_S, SLOTS, Counts
from core.crowding.pipeline.from_counts import riders_from_counts
from core.crowding.pipeline.pairing import pair_taps
from core.crowding.pipeline.report import Report
from core.crowding.pipeline.riders import Riders
from core.crowding.pipeline.station_names import StationNames
from core.crowding.pipeline.tally import Tally
from core.crowding.pipeline.taps import TAP, TapReader
from core.errors import InputError
from core.network.calendar import DAY_TURNS_S, DayKind
from core.network.model import Network

# A day with under this share of the busiest day's taps is only the edge of another in the files.
_FRAGMENT_SHARE = 0.05
_CONNECT_TIMEOUT_S = 10


class Extras(NamedTuple):
    """What to add to the riders in the taps."""

    growth: float = 1.0
    estimate_new: bool = False  # for stations with no taps


def loads_from_taps(
    assigner: Assigner,
    files: Sequence[Path],
    columns: Mapping[str, str],
    extras: Extras,
    report: Report,
    scheduler: str | None = None,
) -> TypicalLoads:
    tally = Tally()
    with tempfile.TemporaryDirectory(prefix="metrobot-taps-") as folder:
        days = _sort_into_days(assigner, files, columns, Path(folder), report)
        if scheduler:
            results = _on_cluster(scheduler, assigner.network, days, extras)
        else:
            results = (
                _tally_day(assigner, day, np.fromfile(path, TAP), extras)
                for day, path in days.items()
            )
        for day_tally, day_report in results:
            tally.absorb(day_tally)
            report.absorb(day_report)
            assigner.progress("Assigning days", 1 / len(days))
    if report.riders == report.riders_stranded:
        raise InputError(
            f"The taps hold no trip that a train could have carried. {report.unknown_hint()}"
        )
    return tally.loads(assigner.network)


def _sort_into_days(
    assigner: Assigner,
    files: Sequence[Path],
    columns: Mapping[str, str],
    folder: Path,
    report: Report,
) -> dict[date, Path]:
    reader = TapReader(StationNames(assigner.network), columns, report)
    for file in files:
        for taps in reader.read(file):
            for day in np.unique(taps["day"]).tolist():
                with (folder / str(day)).open("ab") as scratch:
                    taps[taps["day"] == day].tofile(scratch)
        assigner.progress("Reading taps", 1 / len(files))
    sizes = {path: path.stat().st_size // TAP.itemsize for path in sorted(folder.iterdir())}
    days = {}
    for path, size in sizes.items():
        if size < _FRAGMENT_SHARE * max(sizes.values()):
            report.drop("fragment of another day", size)
        else:
            days[date.fromordinal(int(path.name))] = path
    return days


def _tally_day(
    assigner: Assigner, day: date, taps: np.ndarray, extras: Extras
) -> tuple[Tally, Report]:
    report = Report()
    riders = pair_taps(taps, assigner.network, report)
    del taps
    if not len(riders):
        return Tally(), report
    kind = report.days[day] = assigner.network.calendar.kind(day)
    span_s = range(int(riders.entries_s.min()), int(riders.exits_s.max()))
    return assigner.tally(
        kind, day, _with_extras(assigner, kind, riders, extras), span_s, report
    ), report


def _with_extras(assigner: Assigner, kind: DayKind, riders: Riders, extras: Extras) -> Riders:
    total = round(len(riders) * extras.growth)
    if not extras.estimate_new:
        return riders if total == len(riders) else _resampled(riders, total)
    count = len(assigner.network.stations)
    od, gates = np.zeros((count, count)), np.zeros((2, count, SLOTS))
    np.add.at(od, (riders.origins, riders.destinations), 1)
    for way, where in enumerate(
        [(riders.origins, riders.entries_s), (riders.destinations, riders.exits_s)]
    ):
        np.add.at(gates[way], (where[0], (where[1] - DAY_TURNS_S) // SLOT_S % SLOTS), 1)
    counts = {kind: Counts(gates[0], gates[1], range(SLOTS))}
    _, modelled = next(riders_from_counts(assigner, od, counts, extras.growth))
    new = modelled.take(modelled.estimated)
    return _resampled(riders, total - len(new)) + new


def _resampled(riders: Riders, total: int) -> Riders:
    """Evenly more or fewer of the same riders."""
    in_order = np.lexsort((riders.exits_s, riders.destinations, riders.origins, riders.entries_s))
    return riders.take(in_order[np.arange(total) * len(riders) // max(total, 1)])


def _on_cluster(
    address: str, network: Network, days: Mapping[date, Path], extras: Extras
) -> Iterator[tuple[Tally, Report]]:
    try:
        from distributed import Client
    except ImportError:
        raise InputError(
            "--scheduler needs Dask, which is an extra: pip install '.[dask]'."
        ) from None
    try:
        client: Any = Client(address, timeout=_CONNECT_TIMEOUT_S, set_as_default=False)
    except (OSError, ValueError) as error:
        raise InputError(
            f"No Dask scheduler answers at {address}. Start one, or leave --scheduler out."
        ) from error
    with client:
        running: deque[Any] = deque()
        [shared] = client.scatter([network])
        for day, path in days.items():
            # Workers need no shared disk, and only as many days are in flight as they can work on.
            taps = client.scatter(np.fromfile(path, TAP), hash=False)
            running.append(client.submit(_tally_on_worker, shared, day, taps, extras, pure=False))
            if len(running) > len(client.nthreads()):
                yield running.popleft().result()
        while running:
            yield running.popleft().result()


_worker_assigners: dict[str, Assigner] = {}  # its routes serve every day
_one_day_at_a_time = Lock()


def _tally_on_worker(
    network: Network, day: date, taps: np.ndarray, extras: Extras
) -> tuple[Tally, Report]:
    with _one_day_at_a_time:
        if network.fingerprint not in _worker_assigners:
            _worker_assigners.clear()
            _worker_assigners[network.fingerprint] = Assigner(network)
        return _tally_day(_worker_assigners[network.fingerprint], day, taps, extras)
