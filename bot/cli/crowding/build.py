"""`metrobot crowding build`."""

from pathlib import Path
from typing import Annotated

import typer

from bot.cli.crowding import options, summary
from bot.cli.progress import progress_bars
from bot.queries.names import find_line
from core.crowding.loads_file import write_loads
from core.crowding.provenance import Evidence, Provenance, write_provenance
from core.errors import InputError
from core.network.capacities import capacity_warning
from core.places.station_search import StationSearch


def build(
    files: Annotated[
        list[Path] | None, typer.Argument(help="More files for --taps or --counts.")
    ] = None,
    taps: Annotated[
        list[Path] | None, typer.Option(help="Smart-card taps: CSV, gzip, zip or Parquet.")
    ] = None,
    counts: Annotated[
        list[Path] | None, typer.Option(help="Entries and exits by station and time.")
    ] = None,
    od: Annotated[
        Path | None, typer.Option(help="Trips by origin and destination, if you have them.")
    ] = None,
    entries: Annotated[Path | None, typer.Option(help="Counts that are all entries.")] = None,
    exits: Annotated[Path | None, typer.Option(help="The same days' exits.")] = None,
    stations: options.StationIds = None,
    column: options.Columns = None,
    on: options.Day = None,
    days: Annotated[
        float | None, typer.Option(min=1, max=10_000, help="How many days each count adds up.")
    ] = None,
    day_first: options.DayFirst = None,
    times_end: options.TimesEnd = False,
    trip_minutes: Annotated[
        float | None,
        typer.Option(min=1, max=240, help="Without --od: the mean trip, from gate to gate."),
    ] = None,
    capacity: options.Capacities = None,
    growth: Annotated[
        float, typer.Option(min=0.01, max=100, help="Riders today for each one in the data.")
    ] = 1.0,
    totals: Annotated[
        Path | None, typer.Option(help="Published totals, to which the counts are fitted.")
    ] = None,
    later_entries: Annotated[
        Path | None, typer.Option(help="A mean day's entries by station, newer than the counts.")
    ] = None,
    surroundings: Annotated[
        Path | None, typer.Option(help="What lies near each station, to size those not counted.")
    ] = None,
    hours: Annotated[
        Path | None, typer.Option(help="Stations with hours of their own, such as airports.")
    ] = None,
    estimate_new: Annotated[
        bool, typer.Option(help="With --taps: estimate the stations that have none.")
    ] = False,
    premium_line: Annotated[
        list[str] | None, typer.Option(help="A line with its own, higher fare, which riders avoid.")
    ] = None,
    scheduler: Annotated[
        str | None, typer.Option(help="Run the days of --taps on this Dask cluster.")
    ] = None,
    out: options.LoadsOut = Path("loads.csv"),
) -> None:
    """Turn smart-card taps, or gate counts, into loads."""
    from core.crowding.pipeline.assignment.assigner import Assigner
    from core.crowding.pipeline.counts.files import SUMMED_ROLES, CountFiles
    from core.crowding.pipeline.from_counts import UpdateFiles, loads_from_counts
    from core.crowding.pipeline.from_taps import Extras, loads_from_taps
    from core.crowding.pipeline.published.hints import Hints
    from core.crowding.pipeline.report import BuildReport
    from core.crowding.pipeline.taps.layout import ROLES as TAP_ROLES

    updates = UpdateFiles(totals, later_entries, surroundings, hours)
    for is_wrong, message in (
        (
            bool(taps) == bool(counts or od or entries or exits),
            "Give --taps FILES, or else --counts FILES. With those, --od FILE is optional.",
        ),
        (exits and not entries, "--exits goes with --entries. Give both."),
        (scheduler and not taps, "--scheduler and Dask go with --taps. Leave it out."),
        (
            taps and any(updates),
            "--totals, --later-entries, --surroundings and --hours go with --counts. "
            "To scale taps, give --growth.",
        ),
        (
            taps and (days or times_end or trip_minutes or day_first is not None),
            "--days, --times-end, --trip-minutes, --day-first and --month-first go with --counts. "
            "Leave them out.",
        ),
        (
            od and trip_minutes,
            "The OD matrix sets the trip time. Leave out --trip-minutes or --od.",
        ),
        (
            growth != 1 and (totals or later_entries),
            "--totals and --later-entries set the growth. Leave out --growth.",
        ),
    ):
        if is_wrong:
            raise InputError(message)
    if files and not (taps or counts):
        raise InputError(
            f"{files[0]} follows neither --taps nor --counts. Put one of them before it."
        )
    listed = options.expanded([*(taps or counts or []), *(files or [])])
    given = CountFiles(listed, od, entries, exits, stations)
    tap_columns = options.parse_columns(column, TAP_ROLES) if taps else {}
    columns = {} if taps else options.parse_column_lists(column, given.roles, SUMMED_ROLES)
    hints = Hints(columns, options.parse_period(on), days, day_first, times_end)
    out = out / "loads.csv" if out.is_dir() else out
    options.check_paths([*listed, od, entries, exits, stations, *updates], out)
    network, report = options.open_network(capacity), BuildReport()
    search = StationSearch(network)
    premium_lines = [find_line(search, name).id for name in premium_line or []]
    if warning := capacity_warning(network):
        report.warn(warning)
    with progress_bars() as progress:
        assigner = Assigner(network, progress, premium_lines)
        if taps:
            extras = Extras(growth, estimate_new)
            loads = loads_from_taps(assigner, listed, tap_columns, extras, report, scheduler)
            provenance = Provenance(Evidence.TAPS, max(report.days).year)
        else:
            loads, provenance, fits, unused_totals = loads_from_counts(
                assigner, given, updates, hints, report, growth=growth, trip_min=trip_minutes
            )
    write_loads(loads, network, out)
    write_provenance(provenance, out)
    summary.print_rows(report)
    summary.print_trips(report, network)
    if not taps:
        summary.print_fits(fits, unused_totals)
    summary.print_notes(report)
    print(f"Wrote {out}. Set METROBOT_LOADS to it to route with these loads.")
