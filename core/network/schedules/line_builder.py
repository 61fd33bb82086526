"""Builds a day's trains on a line with ends, branches and short workings.

Every train is placed by its *slot*: the time at which it passes, or would pass, one reference
stop. Slots fill the busiest section at its headway. Each section further out then takes its
share of the trains from the section inside it, and the rest start or terminate short of it.
"""

from collections.abc import Iterator
from dataclasses import dataclass, field
from functools import cache
from itertools import pairwise

import numpy as np

from core.network.calendar import MINUTE_S
from core.network.infrastructure import Segment, StopIndex
from core.network.schedules.frequency import Rate, fill_between, section_rate, trains_by
from core.network.schedules.line_plan import DirectionPlan, LinePath, Run, TimedTrain, TrainKind

_BEFORE, _AFTER = 0, -1  # the two sides of a section, as indices of its end stops


@dataclass(eq=False)
class _Section:
    stops: tuple[StopIndex, ...]
    rate: Rate
    outer: dict[int, list["_Section"]] = field(default_factory=dict)  # by side


@dataclass
class _Train:
    slot_s: int
    ends: list[StopIndex]  # origin and terminus, by side
    timed_stops: tuple[StopIndex, ...] = ()  # set for a published train, which is never shortened


def build_line(plan: DirectionPlan) -> Iterator[Run]:
    """One direction's trains: the published ones, and others between them at the headways."""
    offsets_s = _offsets_from_reference(plan)
    timed = {
        train: train.departure_s - offsets_s[train.path.stops[train.first]]
        for train in plan.timed(TrainKind.FIRST, TrainKind.LAST)
    }
    hours = _service_hours(timed)
    trunk = _link_sections(plan, _sections(plan, offsets_s, hours))

    trains = [_Train(slot_s, [], _stops_of(train)) for train, slot_s in timed.items()]
    trains += [_Train(slot_s, []) for slot_s in fill_between(trunk.rate, timed.values())]
    trains.sort(key=lambda train: train.slot_s)
    for train in trains:
        train.ends = [trunk.stops[_BEFORE], trunk.stops[_AFTER]]
    for side in (_BEFORE, _AFTER):
        _extend(trunk, side, trains)

    timing = cache(LinePath.timing)
    for published in plan.trains:
        times = timing(published.path, published.first, published.last)
        yield Run(_stops_of(published), times, published.departure_s)
    for train in trains:
        if not train.timed_stops and (part := _part_in_service(plan, train, hours)):
            path, first, last = part
            start_s = train.slot_s + offsets_s[path.stops[first]]
            yield Run(path.stops[first : last + 1], timing(path, first, last), start_s)


def shared_segments(paths: list[LinePath]) -> set[Segment]:
    """The segments that every branch runs on."""
    return set.intersection(*(set(pairwise(path.stops)) for path in paths))


def _stops_of(train: TimedTrain) -> tuple[StopIndex, ...]:
    return train.path.stops[train.first : train.last + 1]


def _offsets_from_reference(plan: DirectionPlan) -> dict[StopIndex, int]:
    reference = min(shared_segments(list(plan.paths)))[0]
    offsets_s: dict[StopIndex, int] = {}
    for path in plan.paths:
        along = dict(zip(path.stops, path.offsets_s, strict=True))
        offsets_s |= {stop: offset - along[reference] for stop, offset in along.items()}
    return offsets_s


def _service_hours(timed: dict[TimedTrain, int]) -> dict[Segment, range]:
    """The slots from each segment's first train to its last."""
    slots_s: dict[Segment, list[int]] = {}
    for train, slot_s in timed.items():
        for segment in pairwise(_stops_of(train)):
            slots_s.setdefault(segment, []).append(slot_s)
    return {segment: range(min(slots), max(slots) + 1) for segment, slots in slots_s.items()}


def _sections(
    plan: DirectionPlan, offsets_s: dict[StopIndex, int], hours: dict[Segment, range]
) -> list[_Section]:
    """Cut the line wherever a headway changes or a branch leaves."""
    cuts = {stop for headway in plan.headways for stop in headway.between or ()}
    for path in plan.paths:
        cuts |= {path.stops[0], path.stops[-1]}
    track = {segment for path in plan.paths for segment in pairwise(path.stops)}
    for side in (_BEFORE, _AFTER):
        ends = [segment[side] for segment in track]
        cuts |= {stop for stop in ends if ends.count(stop) > 1}

    sections = {}
    for path in plan.paths:
        for first, last in pairwise(
            position for position, stop in enumerate(path.stops) if stop in cuts
        ):
            stops = path.stops[first : last + 1]
            headways = [
                headway for headway in plan.headways if _covers(plan, headway.between, stops)
            ]
            rate = section_rate(headways, offsets_s[stops[0]], offsets_s[stops[-1]])
            running = [hours[segment] for segment in pairwise(stops) if segment in hours]
            rate[: max(0, min((slots.start for slots in running), default=0)) // MINUTE_S] = 0
            rate[max((slots.stop for slots in running), default=0) // MINUTE_S + 1 :] = 0
            sections[stops] = _Section(stops, rate)
    return list(sections.values())


def _covers(plan: DirectionPlan, between: Segment | None, stops: tuple[StopIndex, ...]) -> bool:
    if between is None:
        return True
    spans = ((path, path.span(*between)) for path in plan.paths)
    return any(
        span and set(stops) <= set(path.stops[span[0] : span[1] + 1]) for path, span in spans
    )


def _link_sections(plan: DirectionPlan, sections: list[_Section]) -> _Section:
    """Link the sections outwards from the trunk, the busiest shared one, and return the trunk.

    Each section's rate is raised to at least the sum of the rates of the sections beyond it.
    """

    def link(section: _Section, side: int) -> None:
        inner_end = _AFTER if side == _BEFORE else _BEFORE
        outer = [other for other in sections if other.stops[inner_end] == section.stops[side]]
        section.outer[side] = outer
        for other in outer:
            link(other, side)
        section.rate = np.maximum(section.rate, sum(other.rate for other in outer))

    shared = shared_segments(list(plan.paths))
    trunk = max(
        (section for section in sections if section.stops[:2] in shared),
        key=lambda section: section.rate.sum(),
    )
    link(trunk, _BEFORE)
    link(trunk, _AFTER)
    return trunk


def _extend(section: _Section, side: int, trains: list[_Train]) -> None:
    """Share a section's trains among the sections beyond it on one side.

    Each train goes on to the section that is furthest behind its rate. If none is far enough
    behind, the train runs no further on that side.
    """
    outer = section.outer[side]
    if not outer or not trains:
        return
    slots_s = [train.slot_s for train in trains]
    due = {beyond: np.diff(trains_by(beyond.rate, slots_s), prepend=0).tolist() for beyond in outer}
    all_go_on = (sum(beyond.rate for beyond in outer) >= 0.95 * section.rate).tolist()
    line_ends = _outermost_stops(trains) if side == _AFTER else set()
    shortfall = dict.fromkeys(outer, 0.0)
    trains_of: dict[_Section, list[_Train]] = {beyond: [] for beyond in outer}
    for number, train in enumerate(trains):
        for beyond in outer:
            shortfall[beyond] = min(shortfall[beyond] + due[beyond][number], 1.5)
        if train.timed_stops:
            timed_segments = set(pairwise(train.timed_stops))
            chosen = next(
                (beyond for beyond in outer if timed_segments & set(pairwise(beyond.stops))), None
            )
        else:
            chosen = max(outer, key=shortfall.__getitem__)
            # Trains from the far end are favoured, so that some always run the whole line.
            enough = 0.5 if side == _BEFORE else 0.1 if train.ends[_BEFORE] in line_ends else 0.9
            if shortfall[chosen] < enough and not all_go_on[train.slot_s // MINUTE_S]:
                chosen = None
        if chosen:
            shortfall[chosen] = 0.0 if train.timed_stops else max(shortfall[chosen] - 1, -1.0)
            train.ends[side] = chosen.stops[side]
            trains_of[chosen].append(train)
    for beyond in outer:
        _extend(beyond, side, trains_of[beyond])


def _outermost_stops(trains: list[_Train]) -> set[StopIndex]:
    """The origins that no published train passes through: the ends of the line."""
    passed = {stop for train in trains for stop in train.timed_stops[1:]}
    return {train.ends[_BEFORE] for train in trains} - passed


def _part_in_service(
    plan: DirectionPlan, train: _Train, hours: dict[Segment, range]
) -> tuple[LinePath, int, int] | None:
    """The stretch on which a train is neither before the first train nor after the last."""
    for path in plan.paths:
        if span := path.span(*train.ends):
            running = [
                position
                for position in range(*span)
                if train.slot_s in hours.get((path.stops[position], path.stops[position + 1]), ())
            ]
            return (path, running[0], running[-1] + 1) if running else None
    return None
