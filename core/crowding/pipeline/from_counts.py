"""Loads from station counts and an OD matrix."""

from collections.abc import Collection, Iterator, Mapping

import numpy as np

from core.crowding.loads import TypicalLoads
from core.crowding.pipeline.assigner import Assigner
from core.crowding.pipeline.counts import SLOT_S, Counts
from core.crowding.pipeline.estimate import NewStationModel
from core.crowding.pipeline.report import Report
from core.crowding.pipeline.riders import Floats, Riders
from core.crowding.pipeline.spread import draw_riders, spread_over_day
from core.crowding.pipeline.tally import Tally
from core.network.calendar import DAY_TURNS_S, DayKind
from core.network.model import Line


def loads_from_counts(
    assigner: Assigner,
    od: Floats,
    counts: Mapping[DayKind, Counts],
    counted_lines: Collection[Line],
    growth: float,
    report: Report,
) -> TypicalLoads:
    tally = Tally()
    for kind, riders in riders_from_counts(assigner, od, counts, growth):
        slots = counts[kind].counted_slots
        span_s = range(DAY_TURNS_S + slots.start * SLOT_S, DAY_TURNS_S + slots.stop * SLOT_S)
        day = next(day for day, its_kind in report.days.items() if its_kind == kind)
        tally.absorb(assigner.tally(kind, day, riders, span_s, report))
        assigner.progress("Assigning days", 1 / len(counts))
    return tally.loads(assigner.network, counted_lines)


def riders_from_counts(
    assigner: Assigner, od: Floats, counts: Mapping[DayKind, Counts], growth: float
) -> Iterator[tuple[DayKind, Riders]]:
    """A day of each kind at every station, with `growth` times as many riders as were counted."""
    is_counted = np.any([each.entries.any(axis=1) for each in counts.values()], axis=0)
    measured = is_counted & (od.any(axis=0) | od.any(axis=1))
    model = NewStationModel(assigner.network, assigner.travel_min, od, measured)
    whole_od = model.od()
    for kind, counted in counts.items():
        whole = model.counts(counted)
        scale = growth * counted.entries.sum() / whole.entries.sum()
        trips = spread_over_day(whole_od, whole, assigner.travel_min)
        trips *= scale
        yield kind, draw_riders(trips, ~np.outer(measured, measured))
