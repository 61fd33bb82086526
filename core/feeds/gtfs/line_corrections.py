"""line_names.csv among a feed's overrides: it names lines, and puts routes together or apart."""

from collections.abc import Mapping
from dataclasses import replace

from core.feeds.gtfs.colours import colour_word, hex_colour
from core.feeds.gtfs.feed import Feed
from core.feeds.gtfs.overrides import override_rows, the_one
from core.feeds.gtfs.route_names import shade_in
from core.feeds.gtfs.routes import FeedRoute
from core.feeds.table import Row
from core.network.infrastructure import Line, LineId
from core.places.names import compact


def moved_routes(feed: Feed, line_of: Mapping[FeedRoute, Line]) -> dict[FeedRoute, LineId]:
    """The line that each listed route is put on: one of those inferred, or else a new one."""
    moved: dict[FeedRoute, LineId] = {}

    def move(row: Row) -> None:
        text, target = row.get("route_id"), LineId(row.text("line_id"))
        by_id = [route for route in line_of if route.id == text]
        routes = by_id or [route for route in line_of if route.short_name == text]
        if not routes:
            raise row.bad("route_id", "is no route that has trains. Correct it, or delete the row")
        named = (line.id for line in line_of.values() if target in (line.id, line.name))
        target = next(named, target)
        for route in routes:
            if moved.setdefault(route, target) != target:
                raise row.error(f"An earlier row puts route {text} on another line. Keep one.")

    rows = (row for row in override_rows(feed, "line_names") if row.get("route_id"))
    feed.findings.read_each(rows, move)
    return moved


def renamed(feed: Feed, line_of: Mapping[FeedRoute, Line]) -> dict[str, Line]:
    """The line of each route, by route id, with the table's names and colours."""
    lines = {line.id: line for line in line_of.values()}
    by_id = {route.id: line for route, line in line_of.items()}
    by_id |= {former.id: line for line in lines.values() for former in line.former_ids}
    by_id |= {str(line.id): line for line in lines.values()}
    inferred = list(lines.values())
    given: dict[tuple[LineId, str], str] = {}

    def rename(row: Row) -> None:
        text = row.text("line_id")
        named = [line for line in inferred if compact(line.name) == compact(text)]
        line = lines[the_one(row, "line_id", by_id.get(text), named).id]
        names = row.translations("name")
        for column in filter(row.get, ("name", "colour", *(f"name_{code}" for code in names))):
            if given.setdefault((line.id, column), row.get(column)) != row.get(column):
                raise row.error(f"An earlier row gives line {line.id} another {column}. Keep one.")
        if (name := row.get("name")) and name != line.name:
            has_colour = (line.id, "colour") in given or any(
                route.colour for route, own in line_of.items() if own.id == line.id
            )
            colour = line.colour if has_colour else shade_in(name) or line.colour
            line = replace(line, name=name, colour=colour, aliases=(*line.aliases, line.name))
        lines[line.id] = replace(
            line,
            translations={**line.translations, **names},
            colour=row.parse("colour", _colour) if row.get("colour") else line.colour,
        )

    feed.findings.read_each(override_rows(feed, "line_names"), rename)
    return {route.id: lines[line.id] for route, line in line_of.items()}


def _colour(text: str) -> str:
    word = colour_word(text)
    if colour := word.shade if word else hex_colour(text):
        return colour
    raise ValueError("is no colour. Write one such as #FFD100 or yellow")
