"""`metrobot route --batch`."""

import io
from collections.abc import Iterable, Iterator
from itertools import islice
from pathlib import Path

from bot.cli.output import print_json, warn
from bot.queries.answer_json import Json, RefusalError, answer_json, refusal_json
from bot.queries.batch import batch_query
from bot.queries.maker import QueryMaker
from core.city_in_use import City
from core.errors import InputError
from core.feeds.encoding import detect_encoding
from core.feeds.source import Source, file_source
from core.feeds.table import bounded_lines
from core.network.calendar import service_date, unknown_holidays
from core.network.model import Network
from core.routing.query import Query

_BATCH_LINES = 512  # this many lines have their Htable entries fetched together


async def answer_batch(city: City, maker: QueryMaker, path: Path) -> None:
    """Prints a line of JSON for each line of the file, or of standard input for "-"."""

    def read(number: int, line: str | None) -> Query | Json:
        try:
            if line is None:
                raise InputError(
                    "This line is over the limit of 1 MB. Write one trip on each line."
                )
            return batch_query(maker, line)
        except (InputError, RefusalError) as error:
            answer = refusal_json(error)
            return answer | {"message": f"{path.name}, line {number}: {answer['message']}"}

    numbered = (
        (number, line)
        for number, line in enumerate(_batch_lines(path), start=1)
        if line is None or line.strip()
    )
    # Someone typing or piping lines waits for each answer.
    at_a_time = 1 if str(path) == "-" else _BATCH_LINES
    has_warned = False
    while asked := [read(number, line) for number, line in islice(numbered, at_a_time)]:
        queries = [line for line in asked if isinstance(line, Query)]
        has_warned = has_warned or warn_of_unknown_holidays(city.network, queries)
        plans = iter(await city.planner.plan_all(queries))
        print_json(
            answer_json(city.network, next(plans)) if isinstance(line, Query) else line
            for line in asked
        )


def _batch_lines(path: Path) -> Iterator[str | None]:
    """None stands for a line that is too long. Bytes that do not decode spoil only their line."""
    if str(path) == "-" or (path.exists() and not path.is_file() and not path.is_dir()):  # a pipe
        with open(0 if str(path) == "-" else path, "rb") as pipe:  # noqa: PTH123
            encoding = _pipe_encoding(pipe.peek(1))
            yield from bounded_lines(io.TextIOWrapper(pipe, encoding, errors="replace"))
        return
    source = file_source(path)
    encoding = detect_encoding(source)
    with source.open() as stream:
        yield from bounded_lines(io.TextIOWrapper(stream, encoding, errors="replace"))


def _pipe_encoding(start: bytes) -> str:
    """By the bytes that have come so far, since a pipe cannot be read ahead or read twice."""
    # They may stop within a character, which would look like another encoding.
    sample = start.rstrip(bytes(range(0x80, 0x100)))
    try:
        return detect_encoding(Source("the pipe", lambda: io.BytesIO(sample or start)))
    except InputError:
        return "utf-8"


def warn_of_unknown_holidays(network: Network, queries: Iterable[Query]) -> bool:
    """Returns whether there was anything to warn of."""
    days = (service_date(query.time, network.timezone) for query in queries)
    if warning := unknown_holidays(network.calendar, days):
        warn(warning)
    return warning is not None
