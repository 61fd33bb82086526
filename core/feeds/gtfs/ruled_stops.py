"""Applies transfers.txt, splitting a stop wherever its rules treat a line's trains differently.

The search knows only transfers between stops. So each class of trains gets a `Stop` of its own,
with the same id and line, and the search stays exact without knowing of routes or trips.
"""

from collections import Counter, defaultdict
from collections.abc import Collection, Iterator, Mapping, Sequence
from dataclasses import replace
from itertools import groupby, product
from typing import NamedTuple

from core.feeds.findings import Findings, some
from core.feeds.gtfs.runs import FeedTrip
from core.feeds.gtfs.transfer_rules import End, Rule
from core.feeds.gtfs.transfers import UsualTransfers
from core.feeds.gtfs.trip_rules import TripGroups
from core.network.infrastructure import Stop, StopIndex, Transfer

_MOST_CLASSES = 250  # at one station, whose transfers grow as the square of this


class _Class(NamedTuple):
    """The trains at one stop that the same rules name."""

    stop: StopIndex  # among the usual stops
    route_id: str  # "" if no rule there names it
    groups: frozenset[str]


class _Run(NamedTuple):
    """All that the rules see of a trip. Most trips share theirs with many others."""

    route_id: str
    stop_ids: tuple[str, ...]
    groups: frozenset[tuple[str, str]]  # each after the `stop_id` at which the trip is in it


class RuledStops:
    """The network's stops and transfers. The usual stops keep their places, and others follow."""

    def __init__(
        self,
        usual: UsualTransfers,
        groups: TripGroups,
        trips: Collection[FeedTrip],
        findings: Findings,
    ) -> None:
        self._usual, self._groups_of = usual, groups.of_trip
        ends = {end for rule in groups.rules for end in (rule.start, rule.end)}
        self._by_route = {
            (route_id, stop_id): _Class(stop, route_id if is_named else "", frozenset())
            for (route_id, stop_id), stop in usual.index.items()
            for is_named in [any(End(id_, route_id) in ends for id_ in usual.ids_of(stop_id))]
        }
        classes = self._classes(trips, findings)
        transfers = _transfers(classes, groups.rules, usual)

        inwards: list[dict[int, Transfer]] = [{} for _ in classes]
        for start, onward in enumerate(transfers):
            for end, transfer in onward.items():
                inwards[end][start] = transfer
        self.stops: list[Stop] = list(usual.stops)
        alike: dict[object, StopIndex] = {}
        variants: Counter[StopIndex] = Counter()
        indices = []
        for one, onward, inward in zip(classes, transfers, inwards, strict=True):
            treatment = one.stop, frozenset(onward.items()), frozenset(inward.items())
            if treatment not in alike:
                alike[treatment] = len(self.stops) if variants[one.stop] else one.stop
                if variants[one.stop]:
                    self.stops.append(replace(usual.stops[one.stop], variant=variants[one.stop]))
                variants[one.stop] += 1
            indices.append(alike[treatment])
        index_of = dict(zip(classes, indices, strict=True))
        self._stops_of_run = {
            run: tuple(index_of[self._class_of(run, id_)] for id_, _ in groupby(run.stop_ids))
            for run in set(map(self._run, trips))
        }
        self.transfers: list[dict[StopIndex, Transfer]] = [{} for _ in self.stops]
        for index, onward in zip(indices, transfers, strict=True):
            self.transfers[index] = {indices[end]: transfer for end, transfer in onward.items()}

    def stops_of(self, trip: FeedTrip) -> tuple[StopIndex, ...]:
        """Where a trip calls. Consecutive rows for one stop are one call."""
        return self._stops_of_run[self._run(trip)]

    def _run(self, trip: FeedTrip) -> _Run:
        return _Run(trip.route_id, trip.stop_ids, frozenset(self._groups_of.get(trip.id, ())))

    def _class_of(self, run: _Run, stop_id: str) -> _Class:
        groups = frozenset(group for at, group in run.groups if at == stop_id)
        return self._by_route[run.route_id, stop_id]._replace(groups=groups)

    def _classes(self, trips: Collection[FeedTrip], findings: Findings) -> list[_Class]:
        """By stop. Each stop's first is its most ordinary: in no group, and with most trains."""

        def count() -> Counter[_Class]:
            calls: Counter[_Class] = Counter()
            for run, trains in Counter(map(self._run, trips)).items():
                for stop_id in run.stop_ids:
                    calls[self._class_of(run, stop_id)] += trains
            return calls

        stops, calls = self._usual.stops, count()
        sizes = Counter(stops[one.stop].station for one in calls if one.groups)
        if crowded := {station for station, size in sizes.items() if size > _MOST_CLASSES}:
            findings.warnings.append(
                "transfers.txt: too many different rules for single trips at "
                f"{some(sorted(station.name for station in crowded))}, so only the rules for "
                "routes and stops hold there. Give rules by route where you can."
            )
            stop_ids = {stop.id for stop in stops if stop.station in crowded}
            self._groups_of = {
                trip_id: {(at, group) for at, group in groups if at not in stop_ids}
                for trip_id, groups in self._groups_of.items()
            }
            calls = count()
        return sorted(calls, key=lambda one: (one.stop, bool(one.groups), -calls[one]))


def _transfers(
    classes: Sequence[_Class], rules: Sequence[Rule], usual: UsualTransfers
) -> list[dict[int, Transfer]]:
    """By position in `classes`: the usual transfers, overruled by ever more specific rules."""
    at_stop: Mapping[StopIndex, list[int]] = defaultdict(list)
    named: Mapping[End, list[int]] = defaultdict(list)
    for number, one in enumerate(classes):
        at_stop[one.stop].append(number)
        for name in _names(one, usual):
            named[name].append(number)

    transfers: list[dict[int, Transfer]] = [{} for _ in classes]
    for (left, reached), assumed in usual.transfers.items():
        for start in at_stop[left]:
            transfers[start] |= dict.fromkeys(at_stop[reached], assumed)
    for rule in rules:
        for start, end in product(named[rule.start], named[rule.end]):
            if transfer := rule.transfer(usual.walk_s(classes[start].stop, classes[end].stop)):
                transfers[start][end] = transfer
            else:
                transfers[start].pop(end, None)
    return transfers


def _names(trains: _Class, usual: UsualTransfers) -> Iterator[End]:
    """Every way in which a rule can name these trains."""
    for stop_id in usual.ids_of(usual.stops[trains.stop].id):
        yield End(stop_id)
        if trains.route_id:
            yield End(stop_id, trains.route_id)
        yield from (End(stop_id, trip_id=group) for group in trains.groups)
