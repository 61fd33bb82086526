"""The options that several of the crowding commands share."""

import re
from collections.abc import Collection, Iterable
from glob import glob
from pathlib import Path
from tempfile import TemporaryFile
from typing import TYPE_CHECKING, Annotated

import typer

from bot.cli.network import parse_day
from bot.queries.names import find_line
from bot.settings import read_settings
from core.errors import InputError
from core.network.capacities import with_capacities
from core.network.infrastructure import LineId
from core.network.model import Network
from core.places.station_search import StationSearch

if TYPE_CHECKING:
    from core.crowding.pipeline.published.periods import Period

Columns = Annotated[
    list[str] | None,
    typer.Option("--column", help="ROLE=HEADER or ROLE=NUMBER, for a column not recognised."),
]
StationIds = Annotated[
    Path | None, typer.Option("--stations", help="A table that names the files' station ids.")
]
Day = Annotated[
    str | None,
    typer.Option("--date", help="A date, or workday, saturday or sunday, if the file names none."),
]
DayFirst = Annotated[
    bool | None, typer.Option("--day-first/--month-first", help="How to read 01/02/2026.")
]
TimesEnd = Annotated[
    bool, typer.Option("--times-end", help="08:00 labels the interval before it, not after.")
]
Capacities = Annotated[
    list[str] | None,
    typer.Option(
        "--capacity", help="A train's rated riders: LINE=RIDERS, or RIDERS for all lines."
    ),
]
LoadsOut = Annotated[Path, typer.Option("--out", "--output", "-o", help="The loads file to write.")]


def open_network(capacities: list[str] | None = None) -> Network:
    """The network of the settings, with any `--capacity`. A line's own figure comes first."""
    network = read_settings().load_network()
    riders: dict[LineId, int] = {}
    for option in sorted(capacities or [], key=lambda option: "=" in option):
        name, _, number = option.rpartition("=")
        if not (number := re.sub(r"[, ](?=\d{3}$)", "", number.strip())).isdecimal():
            raise InputError(
                f"--capacity {option} has no number of riders. Write it as 1200, or as 9=1200."
            )
        lines = [find_line(StationSearch(network), name).id] if name else network.lines
        riders |= dict.fromkeys(lines, int(number))
    return with_capacities(network, riders)


def parse_columns(options: list[str] | None, roles: Collection[str]) -> dict[str, str]:
    """Each `--column`'s header or number, by its role."""
    return {role: header for role, [header] in parse_column_lists(options, roles, ()).items()}


def parse_column_lists(
    options: list[str] | None, roles: Collection[str], summed: Collection[str]
) -> dict[str, list[str]]:
    """As `parse_columns`, where each of the `summed` roles may be given several times."""
    chosen: dict[str, list[str]] = {}
    for option in dict.fromkeys(options or []):
        role, _, header = (part.strip() for part in option.partition("="))
        if (role := role.lower()) not in roles or not header:
            raise InputError(
                f"--column takes ROLE=HEADER or ROLE=NUMBER. The roles are {', '.join(roles)}."
            )
        if role in chosen and role not in summed:
            raise InputError(f"--column {role} is given twice, and takes one column. Give one.")
        chosen.setdefault(role, []).append(header)
    return chosen


def parse_period(text: str | None) -> "Period":
    """What `--date` gives: a date, a kind of day or a month. Without it, nothing."""
    from core.crowding.pipeline.published.periods import Period, to_period

    try:
        return to_period(text) if text else Period()
    except ValueError:
        return Period(parse_day(text or ""))


def expanded(paths: list[Path]) -> list[Path]:
    """Windows' shell leaves wildcards to the program."""
    matches = (sorted(glob(str(path))) or [str(path)] for path in paths)  # noqa: PTH207
    return list(dict.fromkeys(Path(name) for names in matches for name in names))


def check_paths(inputs: Iterable[Path | None], out: Path) -> None:
    """Fails now, not after minutes of work."""
    for path in filter(None, inputs):
        if not path.is_file():
            raise InputError(f"{path} is not a file. Check the path; for a folder, give FOLDER/*.")
        if path.resolve() == out.resolve():
            raise InputError(f"--out {out} is one of the inputs. Name another file.")
    try:
        out.parent.mkdir(parents=True, exist_ok=True)
        TemporaryFile(dir=out.parent).close()
    except OSError as error:
        raise InputError(f"Cannot write {out}: {error.strerror}. Give another --out.") from None
