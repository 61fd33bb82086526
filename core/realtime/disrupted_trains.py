"""Closes stations, stretches and lines to a day's trains, and slows them.

Each call and hop is judged at its own time, so a train that is under way when a period starts or
ends is changed for only part of its run. Slowing comes first, since it moves those times.
"""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from functools import cache
from typing import NamedTuple

import numpy as np

from core.network.calendar import DAY_S
from core.network.disruption import Disruption, Effect, Scope
from core.network.trains import Pattern, Trip
from core.realtime.train_edits import TrainEditor, delayed
from core.realtime.trip_updates import Trains
from core.timetable.scope_positions import ScopePositions
from core.timetable.service_day import ServiceDay
from core.timetable.timetable import NEVER


class _Rule(NamedTuple):
    """One scope of a disruption, with its periods on the day's clock."""

    disruption: Disruption
    scope: Scope
    spans_s: Sequence[tuple[int, int]]

    def holds(self, from_s: int, until_s: int) -> bool:
        return any(start_s <= until_s and from_s < end_s for start_s, end_s in self.spans_s)


_Touch = tuple[_Rule, Sequence[int]]  # with the positions in a pattern that it covers


def with_disruptions(
    day: ServiceDay, trains: Trains, disruptions: Sequence[Disruption], heard_at: int = 0
) -> Trains:
    """`trains` itself, if none of the disruptions changes any. `day` gives the clock.

    `heard_at` is the Unix time of the trains' predictions.
    """
    rules = _rules_by_trip_id(day, disruptions)
    if not rules:
        return trains
    scopes, editor = ScopePositions(day), TrainEditor(day.network)

    @cache
    def touching(pattern: Pattern) -> list[_Touch]:
        found = ((rule, scopes.positions(rule.scope, pattern)) for rule in rules.get("", ()))
        return [(rule, positions) for rule, positions in found if positions]

    def naming(trip: Trip) -> Iterable[_Touch]:
        for feed_id in {feed_id for _, feed_id in trip.feed_ids} | {trip.id}:
            for rule in rules.get(feed_id, ()):
                yield rule, scopes.positions_of_trip(rule.scope, trip)

    trips: list[Trip] = []
    day_offsets: list[int] = []
    is_changed, heard_s = False, heard_at - day.start
    for trip, offset in zip(*trains, strict=True):
        touches = [*touching(trip.pattern), *naming(trip)]
        pieces = _closed(editor, _slowed(trip, touches, heard_s), touches) if touches else [trip]
        is_changed = is_changed or len(pieces) != 1 or pieces[0] is not trip
        trips += pieces
        day_offsets += [offset] * len(pieces)
    return Trains(trips, day_offsets) if is_changed else trains


def _rules_by_trip_id(day: ServiceDay, disruptions: Sequence[Disruption]) -> dict[str, list[_Rule]]:
    """Those that name no trip are under ""."""
    rules = defaultdict(list)
    for disruption in disruptions:
        spans_s = [
            (
                -NEVER if period.start is None else period.start - day.start,
                NEVER if period.end is None else period.end - day.start,
            )
            for period in disruption.periods
            if period.overlaps(day.start - DAY_S, day.start + 2 * DAY_S)
        ]
        if spans_s and disruption.effect != Effect.NOTICE:
            for scope in disruption.scopes:
                rules[scope.trip_id].append(_Rule(disruption, scope, spans_s))
    return rules


def _slowed(trip: Trip, touches: Sequence[_Touch], heard_s: int) -> Trip:
    """A hop is slowed if the train sets out on it within a period.

    A live feed may know of the same trouble, so time that it has the train lose is not added again.
    """
    by_hop = defaultdict(list)
    for rule, positions in touches:
        if rule.disruption.effect == Effect.SLOW:
            for position in positions:
                by_hop[position].append(rule)
    if not by_hop:
        return trip
    extras_s, late_s = [0] * (len(trip.pattern.stops) - 1), 0
    for hop in sorted(by_hop.keys() & range(_tracked_to(trip, heard_s), len(extras_s))):
        leaves_s = trip.start_s + trip.timing.departures_s.item(hop) + max(late_s, 0)
        slowing = {  # by id, since two scopes of one disruption may both cover the hop
            rule.disruption.id: rule.disruption.extra_s
            for rule in by_hop[hop]
            if rule.holds(leaves_s, leaves_s)
        }
        if slowing:
            extras_s[hop] = sum(slowing.values()) - _predicted_loss_s(trip, hop)
            late_s += extras_s[hop]
    if late_s <= 0:
        return trip
    # A feed may put several hops' loss on the last of them, so that offsets the earlier ones too.
    behind_s = np.minimum.accumulate(np.cumsum(extras_s)[::-1])[::-1].clip(0)
    return delayed(trip, np.diff(behind_s, prepend=0).tolist())


def _tracked_to(trip: Trip, heard_s: int) -> int:
    """The last predicted call that it has left, or else the first: earlier loss is in its time."""
    delays_s = trip.live.departure_delays_s if trip.live else ()
    predicted = [at for at, delay_s in enumerate(delays_s) if delay_s is not None]
    left = [at for at in predicted if trip.start_s + trip.timing.departures_s.item(at) <= heard_s]
    return max(left or predicted[:1], default=0)


def _predicted_loss_s(trip: Trip, hop: int) -> int:
    """From leaving one call to leaving the next."""
    delays_s = trip.live.departure_delays_s[hop : hop + 2] if trip.live else ()
    known_s = [delay_s for delay_s in delays_s if delay_s is not None]
    return max(known_s[-1] - known_s[0], 0) if known_s else 0


def _closed(editor: TrainEditor, trip: Trip, touches: Sequence[_Touch]) -> list[Trip]:
    """What is left of the train. It runs no hop that it would be on at any time in a period."""
    arrivals_s = (trip.timing.arrivals_s + trip.start_s).tolist()
    departures_s = (trip.timing.departures_s + trip.start_s).tolist()
    no_boarding: set[int] = set()
    no_alighting: set[int] = set()
    closed_hops: set[int] = set()
    for rule, positions in touches:
        if rule.disruption.effect != Effect.CLOSED or not rule.holds(arrivals_s[0], arrivals_s[-1]):
            continue
        for at in positions:
            if rule.scope.station_id or rule.scope.stop_id:
                if rule.holds(departures_s[at], departures_s[at]):
                    no_boarding.add(at)
                if rule.holds(arrivals_s[at], arrivals_s[at]):
                    no_alighting.add(at)
            elif rule.holds(departures_s[at], max(departures_s[at], arrivals_s[at + 1] - 1)):
                closed_hops.add(at)
    if no_boarding or no_alighting:
        trip = editor.passing(trip, no_boarding, no_alighting)
    return editor.without_hops(trip, closed_hops) if closed_hops else [trip]
