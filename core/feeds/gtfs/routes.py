"""Reads routes.txt."""

import re
from collections.abc import Callable, Collection, Mapping
from itertools import combinations
from typing import NamedTuple

from networkx.utils import UnionFind

from core.errors import InputError
from core.feeds.cells import NO
from core.feeds.gtfs.colours import hex_colour
from core.feeds.gtfs.feed import Feed
from core.feeds.table import Row
from core.network.infrastructure import MAX_CAPACITY

# Tram, metro, rail, cable tram, funicular and monorail; then the extended types for the same.
RAIL_TYPES = frozenset(
    {0, 1, 2, 5, 7, 12, *range(100, 200), *range(300, 700), *range(900, 1000), 1400}
)


class FeedRoute(NamedTuple):
    """A row of routes.txt. A feed may split one line into several, by direction or branch."""

    id: str
    agency_id: str
    type: int
    short_name: str
    long_name: str
    colour: str
    capacity: int  # 0 if it is not given
    description: str = ""
    line_name: str = ""  # set in our own export, where each route is a whole line
    shows_crowding: bool = True


def read_routes(feed: Feed) -> dict[str, FeedRoute]:
    """The routes by id. A bad row is left out, with a warning.

    `capacity`, `line_name` and `crowding` are our own columns.
    """
    routes = {}

    def add(row: Row) -> None:
        names = row.get("route_short_name"), row.get("route_long_name")
        capacity = row.whole("capacity", 1, MAX_CAPACITY, 0)
        routes[row.text("route_id")] = FeedRoute(
            row.text("route_id"),
            row.get("agency_id"),
            row.whole("route_type", 0, 9999),
            *names,
            hex_colour(row.get("route_color")),
            capacity,
            row.get("route_desc"),
            row.get("line_name"),
            row.get("crowding").casefold() not in NO,
        )

    feed.findings.read_each(feed.rows("routes"), add, fatal=False)
    return routes


def kept_routes(feed: Feed, routes: Mapping[str, FeedRoute], route_types: str | None) -> set[str]:
    """The ids of the routes of `route_types`: "all", or numbers such as "1,3". By default, rail."""
    present = sorted({route.type for route in routes.values()})
    wanted: Collection[int] = RAIL_TYPES
    if route_types:
        if not re.fullmatch(
            r"all|\d{1,4}(,\d{1,4})*", listed := route_types.replace(" ", "").lower()
        ):
            raise InputError(
                f"METROBOT_ROUTE_TYPES is {route_types!r}. Write all, or numbers such as 1,3."
            )
        wanted = present if listed == "all" else [int(number) for number in listed.split(",")]
    elif present and RAIL_TYPES.isdisjoint(present):
        feed.findings.notes.append("The feed has no rail routes, so all of its routes are kept.")
        wanted = present
    kept = {route.id for route in routes.values() if route.type in wanted}
    if not kept:
        raise InputError(
            f"routes.txt has no route of those types. It has {present}: set METROBOT_ROUTE_TYPES "
            "to some."
        )
    if others := len(routes) - len(kept):
        feed.findings.notes.append(
            f"Left out {others} routes of other modes. METROBOT_ROUTE_TYPES keeps them."
        )
    return kept


def grouped(
    routes: Collection[FeedRoute], are_one_line: Callable[[FeedRoute, FeedRoute], bool]
) -> list[list[FeedRoute]]:
    """The routes in groups, in the feed's order. No group spans two agencies or modes."""
    groups = UnionFind(routes)
    for one, other in combinations(routes, 2):
        if (one.agency_id, one.type) == (other.agency_id, other.type) and are_one_line(one, other):
            groups.union(one, other)
    members: dict[FeedRoute, list[FeedRoute]] = {}
    for route in routes:
        members.setdefault(groups[route], []).append(route)
    return list(members.values())
