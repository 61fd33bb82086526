"""Loads from station counts, with or without an OD matrix."""

from collections.abc import Collection, Mapping
from pathlib import Path
from typing import NamedTuple

from core.crowding.loads import TypicalLoads
from core.crowding.pipeline.assignment.assigner import Assigner
from core.crowding.pipeline.assignment.tally import Tally
from core.crowding.pipeline.counts.demands import Assumptions, demands_by_kind
from core.crowding.pipeline.counts.files import CountFiles, read_count_files
from core.crowding.pipeline.demand import Demand
from core.crowding.pipeline.published.hints import Hints
from core.crowding.pipeline.report import BuildReport
from core.crowding.pipeline.stand_in_days import day_like
from core.crowding.pipeline.station_facts import read_station_facts
from core.crowding.pipeline.station_names import StationNames
from core.crowding.pipeline.totals.table import read_totals
from core.crowding.pipeline.totals.update import Fitted, brought_up_to_date
from core.crowding.provenance import Evidence, Provenance
from core.errors import InputError
from core.network.calendar import DayKind
from core.network.infrastructure import Line


class UpdateFiles(NamedTuple):
    """The tables that bring old counts up to date. Each field is an option of the command line."""

    totals: Path | None
    later_entries: Path | None
    surroundings: Path | None
    hours: Path | None


class CountsBuild(NamedTuple):
    """Loads made from counts, and how they meet the published totals."""

    loads: TypicalLoads
    provenance: Provenance
    fits: list[Fitted]
    unused_totals: int  # those for a kind of day that was not counted


def loads_from_counts(
    assigner: Assigner,
    files: CountFiles,
    updates: UpdateFiles,
    hints: Hints,
    report: BuildReport,
    *,
    growth: float,
    trip_min: float | None,
) -> CountsBuild:
    """Read the counts, model their demand, bring it up to date, and assign it to trains."""
    names = StationNames(assigner.network)
    totals = read_totals(updates.totals, names) if updates.totals else []
    facts = read_station_facts(names, updates.later_entries, updates.surroundings, updates.hours)
    reader = read_count_files(files, names, hints, report)
    counts, given = reader.by_kind(assigner.network.calendar), Assumptions(growth, trip_min, facts)
    demands = demands_by_kind(assigner, counts, reader.matrices, given, report)
    demands, fits = brought_up_to_date(assigner, demands, totals, facts)
    loads = loads_from_demand(assigner, demands, reader.lines, report)
    fitted_years = filter(None, (fit.total.year for fit in fits))
    provenance = Provenance(Evidence.COUNTS, reader.year, max(fitted_years, default=None))
    return CountsBuild(loads, provenance, fits, len(totals) - len(fits))


def loads_from_demand(
    assigner: Assigner,
    demands: Mapping[DayKind, Demand],
    counted_lines: Collection[Line],
    report: BuildReport,
) -> TypicalLoads:
    """Typical loads for each kind of day."""
    tally, network = Tally(), assigner.network
    for kind, demand in demands.items():
        riders = demand.riders(assigner.travel_min)
        counted = (day for day, day_kind in report.days.items() if day_kind == kind)
        day = next(filter(network.schedule.trips, counted), None) or day_like(kind, network)
        tally.absorb(assigner.tally(kind, day, riders, demand.counts.span_s, report))
        assigner.progress("Assigning days", 1 / len(demands))
    if report.riders == report.riders_stranded:
        raise InputError(
            "No train runs when the counted riders enter. Check the counts' times of day, and run "
            "`metrobot check`."
        )
    return tally.loads(network, counted_lines)
