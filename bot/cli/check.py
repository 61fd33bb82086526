"""`metrobot check`."""

from datetime import datetime, timedelta
from pathlib import Path
from typing import Annotated

import typer

from bot.cli.output import counted, printable
from bot.settings import read_settings
from core.city import load_loads, load_network
from core.errors import InputError
from core.feeds.findings import Findings
from core.network.calendar import unknown_holidays
from core.network.capacities import capacity_warning
from core.network.model import Network
from core.network.schedules.published import PublishedSchedule
from core.timetable.service_day import ServiceDays

_MOST_LISTED = 500
_HOLIDAYS_AHEAD_DAYS = 90


def check(
    path: Annotated[
        Path | None,
        typer.Argument(
            metavar="[NETWORK]", help="Line tables or a GTFS feed. By default, the one in use."
        ),
    ] = None,
) -> None:
    """Say what a network holds, what was inferred, and every problem. Exits 1 if it has faults."""
    from core.feeds.inspection import calendar_fault, unreachable_stations
    from core.feeds.suggestions import suggest_overrides

    settings, findings, stale = read_settings(), Findings(), None
    is_another = path and settings.network and not _is_same(path, settings.network)
    cautions: list[str] = []
    suggestions = []
    try:
        data = settings.city_data()
        files = (data._replace(network=path, loads=None) if path else data).fetched()
        network = load_network(
            files.network,
            route_types=settings.route_types,
            overrides=None if is_another else settings.overrides,
            findings=findings,
        )
        findings.warnings += unreachable_stations(network)
        if isinstance(network.schedule, PublishedSchedule):  # only a feed takes overrides
            suggestions = suggest_overrides(network)
        today = datetime.now(network.timezone).date()
        stale = calendar_fault(network, today)
        loads = load_loads(network, files.network, files.loads)
        _describe(network, ServiceDays(network, loads))
        coming = (today + timedelta(ahead) for ahead in range(_HOLIDAYS_AHEAD_DAYS + 1))
        cautions += filter(
            None, (unknown_holidays(network.calendar, coming), capacity_warning(network))
        )
    except InputError as error:
        findings.errors = findings.errors or [str(error)]
    for caution in cautions:
        print(f"Warning: {printable(caution)}")
    for note in findings.notes:
        print(f"Note: {printable(note)}")
    faults = [f"Error: {message}" for message in findings.errors] + [
        f"Problem: {message}" for message in findings.warnings
    ]
    problems = [f"Problem: {stale}"] * bool(stale) + faults
    for problem in problems[:_MOST_LISTED]:
        print(printable(problem))
    for suggestion in suggestions:
        print(f"\nFor {suggestion.file_name} in METROBOT_OVERRIDES: {suggestion.advice}.")
        print(*map(printable, suggestion.csv_lines()), sep="\n")
    if suggestions:
        print()
    unlisted = f" The first {_MOST_LISTED} are listed." * (len(problems) > _MOST_LISTED)
    warned = f" {counted(len(cautions), 'warning')}." * bool(cautions)
    print(f"{counted(len(problems), 'problem')}.{unlisted}{warned}")
    raise typer.Exit(1 if faults else 0)


def _is_same(one: Path, other: object) -> bool:
    return isinstance(other, Path) and one.expanduser().resolve() == other.expanduser().resolve()


def _describe(network: Network, days: ServiceDays) -> None:
    schedule, samples = network.schedule, days.samples()
    print(
        f"{printable(network.name)}: {len(network.stations)} stations, {len(network.lines)} "
        f"lines, time zone {network.timezone.key}"
    )
    print("Lines:", printable(", ".join(line.name for line in network.lines.values())))
    print("Dates:", "{} to {}".format(*schedule.coverage) if schedule.coverage else "any")
    for day in samples:
        print(f"Trains on {day.date:%A %Y-%m-%d}: {len(schedule.trips(day.date)):,}")
    print("Times:", "estimates, from headways" if schedule.is_estimate else "as published")
    print("Crowding:", "typical loads" if any(day.loads.is_known for day in samples) else "no data")
