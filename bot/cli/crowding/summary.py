"""Prints what a build or an import read, assumed and made."""

from pathlib import Path
from typing import TYPE_CHECKING

from bot.settings import read_settings
from core.network.model import Network

if TYPE_CHECKING:
    from core.crowding.pipeline.report import BuildReport
    from core.crowding.pipeline.totals.update import Fitted

_NAMES_LISTED = 200


def print_rows(report: "BuildReport") -> None:
    """The rows used and dropped, and the station names that the network does not know."""
    print(f"Rows read: {report.rows_read:,}\n  used: {report.rows_used:,}")
    for reason, count in report.rows_dropped.most_common():
        print(f"  dropped, {reason}: {count:,}")
    if report.unknown_names:
        print(f"Unknown stations (add them to {_aliases_file()}):")
        for name, count in sorted(
            report.unknown_names.items(), key=lambda entry: (-entry[1], entry[0])
        )[:_NAMES_LISTED]:
            print(f"  {name if name.isprintable() else ascii(name)}: {count:,}")
        if len(report.unknown_names) > _NAMES_LISTED:
            print(f"  and {len(report.unknown_names) - _NAMES_LISTED:,} more names")


def print_trips(report: "BuildReport", network: Network) -> None:
    """The days, stations and riders of a build."""
    kinds = list(report.days.values())
    print("Days:", ", ".join(f"{kinds.count(kind)} {kind}" for kind in dict.fromkeys(kinds)))
    print(f"Stations with data: {len(report.stations):,} of {len(network.stations):,}")
    print(f"Trips: {report.riders:,}")
    print(f"  estimated, not measured: {report.riders_estimated:,}")
    print(f"  joined at an out-of-station change: {report.transfers_joined:,}")
    print(f"  with no train to take: {report.riders_stranded:,}")
    print(f"Riders left behind by a full train: {report.left_behind:,}")
    if report.is_sample:
        print(
            f"Warning: {report.riders:,} trips on {report.trains:,} trains is only a sample, so "
            "these loads are far too low to route with. Give whole days, or scale up with --growth."
        )


def print_fits(fits: "list[Fitted]", unused: int) -> None:
    """Each published total, beside what the demand gives for it."""
    if fits:
        print("Totals: published; before the fit; after it")
    for total, before, after, rank in fits:
        published = [
            *([f"{total.riders:,.0f}"] if total.riders else []),
            *([f"at least {total.at_least:,.0f}"] if total.at_least else []),
            *([f"in the top {total.rank}"] if total.rank else []),
        ]
        place = f", ranked {rank}" if rank else ""
        print(f"  {total.label}: {' and '.join(published)}; {before:,.0f}; {after:,.0f}{place}")
    if unused:
        print(f"  not used, since their kind of day was not counted: {unused}")


def print_notes(report: "BuildReport") -> None:
    """What was assumed, and what may make the loads wrong."""
    for label, sentences in (("Assumed", report.assumptions), ("Warning", report.warnings)):
        for sentence in sentences:
            print(f"{label}: {sentence if sentence.isprintable() else ascii(sentence)}")


def _aliases_file() -> str:
    settings = read_settings()
    if not settings.network:
        return "data/shanghai/aliases.csv"
    if isinstance(settings.network, Path) and (settings.network / "paths.csv").is_file():
        return str(settings.network / "aliases.csv")
    return "aliases.csv, in the folder that METROBOT_OVERRIDES names; see docs/gtfs.md"
