"""Makes queries from the options of `metrobot route`."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

from bot.queries.names import find_line, find_named, find_station
from bot.queries.positions import find_location, too_far
from bot.queries.times import parse_moment
from bot.queries.weights import batch_weights, chosen_weights
from core.city_in_use import City
from core.errors import InputError
from core.network.infrastructure import Line, Station
from core.places.location import Endpoint
from core.places.walks import locate_place
from core.realtime.state import Clock
from core.routing.query import Query

MAX_K = 100
WISH_KEYS = ("via", "by_line", "change_at", "no_change_at")


@dataclass(frozen=True)
class Options:
    """As given on the command line. A batch line may set its own time, weights and wishes."""

    at: str | None
    arrive_by: str | None
    preset: str | None
    weights: str | None
    lines: str | None
    avoid: list[str]
    k: int | None
    via: str | None
    by_line: str | None
    change_at: str | None
    no_change_at: list[str]
    step_free: bool


class QueryMaker:
    """Makes the queries of one command, from its options."""

    def __init__(self, city: City, options: Options, clock: Clock) -> None:
        self._network = network = city.network
        self._options, self._clock = options, clock
        self._search, self._ends = city.search, city.ends
        self._weights = chosen_weights(options.preset, options.weights)
        if options.k is not None and not 1 <= options.k <= MAX_K:
            raise InputError(f"-k is {options.k}. Give a number from 1 to {MAX_K}.")
        avoided: set[Line | Station] = set()
        for text in options.avoid:
            lines = self._search.lines(text)
            avoided.update(lines or [find_station(self._search, text, "line or station")])
        if options.lines is not None:
            kept = {
                find_line(self._search, text)
                for text in options.lines.replace("，", ",").split(",")
            }
            avoided |= set(network.lines.values()) - kept
        self._avoid = frozenset(avoided)
        self._wishes = self._wishes_in(vars(options))

    def query(self, origin: str, destination: str, fields: Mapping[str, object] = {}) -> Query:
        """`fields` are a batch line's, and take the place of the command's options."""
        at, arrive_by = fields.get("at"), fields.get("arrive_by")
        if at is None and arrive_by is None:
            at, arrive_by = self._options.at, self._options.arrive_by
        if at is not None and arrive_by is not None:
            raise InputError("Both a departure and an arrival time are given. Give one.")
        weights = batch_weights(fields.get("weights"), fields.get("preset")) or self._weights
        moment = parse_moment(at if arrive_by is None else arrive_by, self._network, self._clock)
        step_free = fields.get("step_free")
        if step_free not in (None, True, False):
            raise InputError('"step_free" must be true or false, without quotes.')
        query = Query(
            self._endpoint(origin),
            self._endpoint(destination),
            moment,
            arrive_by is not None,
            weights,
            self._avoid,
            k=self._options.k,
            step_free=self._options.step_free if step_free is None else bool(step_free),
            **self._wishes | self._wishes_in(fields),
        )
        _refuse_contradiction(query)
        return query

    def _endpoint(self, text: str) -> Endpoint:
        if text.lstrip().lower().startswith("geo:"):
            return find_location(self._network, text)
        named = find_named(self._ends, text)
        if isinstance(named, Station):
            return named
        if location := locate_place(self._network, named):
            return location
        raise too_far(self._network, named.position, named.name)

    def _wishes_in(self, fields: Mapping[str, object]) -> dict[str, Any]:
        """As the fields of `Query` that have the same names."""
        wishes: dict[str, Any] = {}
        for key in WISH_KEYS:
            value = fields.get(key)
            if value in (None, "", []):
                continue
            names = value if key == "no_change_at" and isinstance(value, list) else [value]
            if not all(type(name) in (str, int) for name in names):
                raise InputError(f'"{key}" must be a name in quotes.')
            if key == "by_line":
                wishes[key] = find_line(self._search, str(value))
            else:
                stations = [find_station(self._search, str(name)) for name in names]
                wishes[key] = frozenset(stations) if key == "no_change_at" else stations[0]
        return wishes


def _refuse_contradiction(query: Query) -> None:
    for wanted in (query.via, query.by_line, query.change_at):
        if wanted and wanted in query.avoid - {query.origin, query.destination}:
            raise InputError(f"{wanted.name} is both asked for and kept off. Leave out one.")
    if query.change_at and query.change_at in query.no_change_at:
        raise InputError(
            f"A change at {query.change_at.name} is both asked for and ruled out. Leave out one."
        )
