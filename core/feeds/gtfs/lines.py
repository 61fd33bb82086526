"""Gathers a feed's routes into the lines that riders know."""

import re
from collections import Counter
from collections.abc import Mapping, Sequence

from core.feeds.findings import some
from core.feeds.gtfs.colours import line_names
from core.feeds.gtfs.feed import Feed
from core.feeds.gtfs.former_lines import former_ids
from core.feeds.gtfs.line_corrections import moved_routes, renamed
from core.feeds.gtfs.route_names import (
    RouteName,
    code_stem,
    ends_of,
    is_code,
    name_of,
    shade_in,
    without_variant,
)
from core.feeds.gtfs.routes import FeedRoute, grouped
from core.feeds.gtfs.translations import Translations
from core.network.infrastructure import DEFAULT_CAPACITY, FormerId, Line, LineId, Station
from core.places.line_colours import MADE_UP_COLOURS
from core.places.names import compact

_LONGEST_NAME_CHARS = 14
_BLANK_COLOURS = ("", "#FFFFFF")  # white is GTFS's default
_NO_COLOUR = (*_BLANK_COLOURS, "#000000")  # editors fill in black, but some lines are black
_OPERATORS_NUMBER = re.compile(r"[^\W\d]{4,}\s*L?0*(\d+)")  # "CPTM L07" is line 7


def gather_lines(
    feed: Feed, served: Mapping[FeedRoute, set[Station]], translations: Translations, language: str
) -> dict[str, Line]:
    """The line of each route, by route id."""
    maker = _LineMaker(served, translations, language)
    groups = grouped(served, maker.are_one_line)
    line_of = maker.lines(groups, {})
    if moved := moved_routes(feed, line_of):
        ids = {route: line.id for route, line in line_of.items()} | moved
        members: dict[LineId, list[FeedRoute]] = {}
        for route in sorted(served, key=lambda route: ids[route] != line_of[route].id):
            members.setdefault(ids[route], []).append(route)
        line_of = maker.lines(list(members.values()), ids)
    lines = renamed(feed, line_of)
    if joined := [line.name for line, count in Counter(lines.values()).items() if count > 1]:
        feed.findings.notes.append(
            f"Inferred {len(joined)} line(s) from routes for each direction or branch: "
            f"{some(joined)}."
        )
    return lines


class _LineMaker:
    def __init__(
        self, served: Mapping[FeedRoute, set[Station]], translations: Translations, language: str
    ) -> None:
        self._served, self._translations = served, translations
        self._former = former_ids(served)
        self._names = {
            route: name_of(route, {compact(station.name) for station in stations}, language)
            for route, stations in served.items()
        }

    def are_one_line(self, one: FeedRoute, other: FeedRoute) -> bool:
        """A name decides. Colours and stations count only for routes that have none."""
        if one.line_name or other.line_name:
            return False
        name, other_name = self._names[one], self._names[other]
        shared = len(self._served[one] & self._served[other])
        if name and other_name and name.key == other_name.key:
            return bool(shared or name.shade)
        if shared < 2:
            return False
        fewer, more = sorted((len(self._served[one]), len(self._served[other])))
        is_same_colour = one.colour == other.colour
        if name and other_name:
            return is_same_colour and shared == more and self._are_two_ways(one, other)
        if one.short_name and code_stem(one.short_name) == code_stem(other.short_name):
            return True
        if name or other_name:  # a nameless short working, which must fit one line only
            nameless = other if name else one
            return is_same_colour and len(self._names_along(nameless)) == 1 and shared == fewer
        is_branch = one.colour not in _NO_COLOUR and 2 * shared >= fewer
        is_mirrored = bool(one.long_name) and sorted(ends_of(one)) == sorted(ends_of(other))
        return is_mirrored or (is_same_colour and (is_branch or shared == more))

    def _names_along(self, route: FeedRoute) -> set[str]:
        return {
            name.key
            for other, name in self._names.items()
            if name and other.colour == route.colour and self._served[route] <= self._served[other]
        }

    @staticmethod
    def _are_two_ways(one: FeedRoute, other: FeedRoute) -> bool:
        """For routes such as 101 and 102, whose long names differ only in their direction."""
        if compact(one.long_name) == compact(other.long_name):
            return False
        is_reversed = ends_of(one) == ends_of(other)[::-1]
        return is_reversed or without_variant(one.long_name) == without_variant(other.long_name)

    def lines(
        self, groups: Sequence[list[FeedRoute]], ids: Mapping[FeedRoute, LineId]
    ) -> dict[FeedRoute, Line]:
        """A line for each group. Those that `ids` lacks are given an id."""
        line_of: dict[FeedRoute, Line] = {}
        for number, routes in enumerate(groups):
            taken = {line.id for line in line_of.values()}
            line_id = ids.get(routes[0]) or self._id(routes, taken)
            line_of |= dict.fromkeys(routes, self._line(line_id, routes, number))
        return line_of

    def _id(self, routes: list[FeedRoute], taken: set[LineId]) -> LineId:
        """A line keeps the id that it had. A new one never takes what meant another line."""
        first = routes[0]
        if first.line_name:
            return LineId(first.id)
        had = {self._former[route] for route in routes}
        others = [route for route in self._served if route not in routes]
        in_use = {text for route in others for text in (route.id, self._former[route])} - had
        name = re.sub(r"(?i) line$", "", self._name(routes).text)
        wanted = [*had, first.id] if len(had) == 1 else [name, self._former[first], first.id]
        free = (text for text in wanted if text not in taken | in_use)
        return LineId(next(free, f"{first.id}:{len(taken)}"))

    def _name(self, routes: list[FeedRoute]) -> RouteName:
        first = routes[0]
        if first.line_name:
            return RouteName(first.line_name, "")
        names = [name for route in routes if (name := self._names[route])]
        if not names:
            longest = max(routes, key=lambda route: len(self._served[route]))
            stem = code_stem(longest.short_name) if len(routes) > 1 else longest.short_name
            termini = without_variant(longest.long_name).replace(" to ", " - ")
            return RouteName(
                (termini if is_code(stem) else stem) or termini or stem or first.id, ""
            )
        if len({name.key for name in names}) > 1 and len({name.aliases for name in names}) == 1:
            return RouteName(next(iter(names[0].aliases), names[0].text), "")
        is_whole = len(routes) == 1 and names[0].text == without_variant(first.short_name)
        return names[0]._replace(text=first.short_name) if is_whole else names[0]

    def _line(self, line_id: LineId, routes: list[FeedRoute], number: int) -> Line:
        first, name = routes[0], self._name(routes)
        text, translations = self._shown(routes, name)
        shade = name.shade or shade_in(first.long_name)
        capacity = next((route.capacity for route in routes if route.capacity), None)
        former = tuple(
            FormerId(old, frozenset(route.id for route in routes if self._former[route] == old))
            for old in dict.fromkeys(self._former[route] for route in routes)
            if old != line_id
        )
        route_ids = [route.id for route in routes]
        is_named = any(self._names[route] or route.short_name for route in routes)
        aliases = [
            *(text for route in routes for text in (route.short_name, route.long_name)),
            *(old.id for old in former if old.id not in route_ids),
            *(() if is_named else route_ids),  # riders have nothing else to call it by
            *name.aliases,
            *(called for called in line_names(shade) if name.shade or called.isascii()),
            *_OPERATORS_NUMBER.findall(first.short_name),
        ]
        return Line(
            id=line_id,
            name=text,
            translations=translations,
            colour=_colour(routes, shade) or MADE_UP_COLOURS[number % len(MADE_UP_COLOURS)],
            capacity=capacity or DEFAULT_CAPACITY,
            is_capacity_assumed=capacity is None,
            aliases=tuple(dict.fromkeys(filter(None, aliases))),
            shows_crowding=first.shows_crowding,
            route_type=first.type,
            former_ids=former,
            agency_ids=frozenset(route.agency_id for route in routes if route.agency_id),
        )

    def _shown(self, routes: list[FeedRoute], name: RouteName) -> tuple[str, dict[str, str]]:
        """The name to show, with its translations: "Line 2" for "2", if that is the long name."""
        first = routes[0]
        long = first.long_name if len(routes) == 1 else without_variant(first.long_name)
        long_names = self._translations.of("route_long_name", first.id, first.long_name)
        short_names = self._translations.of("route_short_name", first.id, first.short_name)
        is_in_long = re.search(
            rf"(?i)(?<![a-z\d]){re.escape(name.text)}(?![a-z\d])",
            " ".join([long, *long_names.values()]),
        )
        # A long name is most often the two termini, which the direction already says.
        is_long = is_in_long and 0 < len(long) <= _LONGEST_NAME_CHARS and len(ends_of(first)) == 1
        text = long if is_long and not (first.line_name or name.shade) else name.text
        has_long_names = first.line_name or text == long or (not short_names and is_long)
        return text, long_names if has_long_names else short_names


def _colour(routes: list[FeedRoute], shade: str) -> str:
    """That of most of the routes, or else the shade in their name."""
    colours = Counter(route.colour for route in routes if route.colour)
    colour = max(colours, key=lambda one: (one not in _NO_COLOUR, colours[one]), default="")
    return shade if shade and colour in _BLANK_COLOURS else colour
