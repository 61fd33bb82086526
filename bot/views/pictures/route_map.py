"""A journey drawn on the network."""

from datetime import timedelta
from itertools import pairwise

from bot.locales import Translator, join
from bot.views import words
from bot.views.pictures.canvas import (
    BAND_COLOURS,
    FAINT_INK,
    INK,
    PAPER,
    Box,
    Canvas,
    Point,
    ink_on,
    shortened,
    text_width,
    wrapped,
)
from bot.views.pictures.closures import draw_closures
from bot.views.pictures.labels import box_around, nearest_point, points_along
from bot.views.pictures.layout import extent, layout
from bot.views.pictures.network_map import (
    BAND_WIDTHS,
    draw_faint_lines,
    draw_legend,
    fit,
)
from bot.views.reply import plain
from bot.views.trips.itinerary import clock_after_walk, crowding_source, summary
from core.network.infrastructure import Station
from core.routing.journey import Journey, Leg
from core.routing.query import Query
from core.timetable.loads import Basis
from core.timetable.service_day import ServiceDay

_WIDTH = 1080
_HEADER, _FOOTER, _MARGIN = 130, 70, 190
_NAME_SIZE, _NOTE_SIZE, _BADGE_SIZE = 32, 28, 26
_LABEL_WIDTH = 380
_SPACING = 20  # of the points at which a label is checked against the route
_UNKNOWN_COLOUR = "#6C8EBF"  # beside known loads, a line's own green or red would read as crowding


def route_map(
    t: Translator, day: ServiceDay, journey: Journey, query: Query | None = None
) -> bytes:
    """The rest of the network is faint behind it. `query` names the places at its ends."""
    network = day.network
    passed = [station for hop in journey.hops for station in (hop.start, hop.end)]
    left, top, right, bottom = extent([layout(network)[station] for station in passed])
    shape = min(max((bottom - top) / (right - left or 1e-9), 0.55), 1.15)
    height = round((_WIDTH - 2 * _MARGIN) * shape) + 2 * _MARGIN + _HEADER + _FOOTER
    pixels = fit(
        network, passed, (_MARGIN, _HEADER + _MARGIN, _WIDTH - _MARGIN, height - _FOOTER - _MARGIN)
    )

    canvas = Canvas(_WIDTH, height)
    draw_faint_lines(canvas, day, pixels)
    for before, after in pairwise(journey.legs):
        if before.alight.station is not after.board.station:
            canvas.dashes(pixels[before.alight.station], pixels[after.board.station], INK, 5)
    for leg in journey.legs:
        _draw_leg(canvas, leg, pixels, has_loads=journey.has_loads)
    has_closures = draw_closures(canvas, day, pixels, journey.start, journey.end)
    labels = _Labels(
        canvas,
        (8, _HEADER + 4, _WIDTH - 8, height - _FOOTER - 4),
        [pixels[station] for station in passed],
    )
    times = station_times(journey)
    for station in times:
        labels.keep_clear(pixels[station], 24)
    for leg in journey.legs:
        labels.badge(_halfway(leg, pixels), plain(words.line_name(t, leg.line)), leg.line.colour)
    for station, time in times.items():
        name = words.station_name(t, station)
        sign = station.name if station.name != name else ""
        labels.name(pixels[station], name, f"{time}  {sign}".strip())
    places = (
        [words.own_name(t, end) for end in (query.origin, query.destination)]
        if query
        else [None, None]
    )
    names = []
    for station, walk_s, place, unnamed in (
        (passed[0], journey.access_s, places[0], t("Your start")),
        (passed[-1], journey.egress_s, places[1], t("Your destination")),
    ):
        if walk_s:
            walk = plain(t("walk about {time}", time=words.walk(t, walk_s)))
            labels.name(pixels[station], place or plain(unnamed), walk, is_walk=True)
        names.append(place if walk_s and place else words.station_name(t, station))
    for station in times:
        is_end = station in (passed[0], passed[-1])
        canvas.dot(pixels[station], 19, INK if is_end else PAPER, PAPER if is_end else INK, 5)

    canvas.box((0, 0, _WIDTH, _HEADER), PAPER)
    size = 42 if text_width(" → ".join(names), 42) < _WIDTH - 80 else 30
    room = [
        _WIDTH - 130 - min(text_width(other, size), (_WIDTH - 130) / 2) for other in names[::-1]
    ]
    canvas.text((40, 44), " → ".join(map(shortened, names, [size] * 2, room)), size)
    kind = journey.day_kind if journey.has_loads else None
    known = crowding_source(t, kind, {hop.basis for hop in journey.hops})
    note = join(" · ", [summary(t, journey), t("×: closed") if has_closures else None, known])
    canvas.text((40, 98), shortened(plain(note), _NOTE_SIZE, _WIDTH - 60), _NOTE_SIZE, FAINT_INK)
    if journey.has_loads:
        draw_legend(canvas, t, height - _FOOTER, _WIDTH)
    return canvas.png()


def station_times(journey: Journey) -> dict[Station, str]:
    """When the rider reaches each station where they board or alight, as the itinerary has it."""
    first, last = journey.legs[0], journey.legs[-1]
    times = {first.board.station: words.clock(journey.start + timedelta(seconds=journey.access_s))}
    for before, leg in pairwise(journey.legs):
        times[leg.board.station] = clock_after_walk(before, leg)
        times[before.alight.station] = words.arrival_clock(before.arrival)
    times[last.alight.station] = words.arrival_clock(last.arrival)
    return times


def _halfway(leg: Leg, pixels: dict[Station, Point]) -> Point:
    """By length on the map, so that a tag is as far as can be from the legs on either side."""
    track = [pixels[station] for station in leg.stations]
    points = [point for start, end in pairwise(track) for point in points_along(start, end, 4)]
    return points[len(points) // 2] if points else track[0]


def _draw_leg(canvas: Canvas, leg: Leg, pixels: dict[Station, Point], *, has_loads: bool) -> None:
    hops = sorted(leg.hops, key=lambda hop: hop.band)
    for hop in hops:
        canvas.line(
            pixels[hop.start],
            pixels[hop.end],
            INK,
            (BAND_WIDTHS[hop.band] if hop.basis else 12) + 4,
        )
    for hop in hops:
        colour, width = (
            (_UNKNOWN_COLOUR if has_loads else leg.line.colour, 12)
            if hop.basis == Basis.NONE
            else (BAND_COLOURS[hop.band], BAND_WIDTHS[hop.band])
        )
        canvas.line(pixels[hop.start], pixels[hop.end], colour, width)
    for hop in hops:
        canvas.dot(pixels[hop.end], 4, PAPER, INK, 1)


class _Labels:
    """Puts each label at the nearest place where it covers neither another nor the route."""

    def __init__(self, canvas: Canvas, frame: Box, route: list[Point]) -> None:
        self._canvas, self._frame = canvas, frame
        self._taken: list[Box] = []
        self._route = [
            point for start, end in pairwise(route) for point in points_along(start, end, _SPACING)
        ]

    def keep_clear(self, centre: Point, radius: float) -> None:
        self._taken.append(box_around(centre, radius))

    def name(self, at: Point, name: str, note: str, *, is_walk: bool = False) -> None:
        rows, note = (
            wrapped(name, _NAME_SIZE, _LABEL_WIDTH),
            shortened(note, _NOTE_SIZE, _LABEL_WIDTH),
        )
        width = max(text_width(note, _NOTE_SIZE), *(text_width(row, _NAME_SIZE) for row in rows))
        box = self._place(at, width + 24, 46 + 38 * len(rows), 90 if is_walk else 28)
        if is_walk:
            self._canvas.dashes(at, nearest_point(box, at), INK, 5)
        else:
            self._canvas.line(at, nearest_point(box, at), FAINT_INK, 2)
        self._canvas.box(box, PAPER, FAINT_INK, 10)
        for number, row in enumerate(rows):
            self._canvas.text((box[0] + 12, box[1] + 23 + 38 * number), row, _NAME_SIZE)
        self._canvas.text((box[0] + 12, box[3] - 23), note, _NOTE_SIZE, FAINT_INK)

    def badge(self, at: Point, name: str, colour: str) -> None:
        name = shortened(name, _BADGE_SIZE, _LABEL_WIDTH / 2)
        box = self._place(at, text_width(name, _BADGE_SIZE) + 24, 40, 18)
        self._canvas.line(at, nearest_point(box, at), colour, 4)
        self._canvas.box(box, colour, radius=20)
        self._canvas.text((box[0] + 12, box[1] + 19), name, _BADGE_SIZE, ink_on(colour))

    def _place(self, at: Point, width: float, height: float, nearest: int) -> Box:
        x, y = at
        options = []
        for gap in (nearest + more for more in (0, 25, 60, 110, 180, 270)):
            for dx, dy in ((1, 0), (-1, 0), (0, -1), (0, 1), (1, -1), (-1, -1), (1, 1), (-1, 1)):
                left = x + dx * (gap + width / 2) - width / 2
                left = min(max(left, self._frame[0]), self._frame[2] - width)
                top = min(
                    max(y + dy * (gap + height / 2) - height / 2, self._frame[1]),
                    self._frame[3] - height,
                )
                options.append((gap + 8 * abs(dx * dy), (left, top, left + width, top + height)))
        box = min(options, key=lambda option: option[0] + self._clash(at, option[1]))[1]
        self._taken.append(box)
        # Later labels keep off its leader too.
        self._route += points_along(at, nearest_point(box, at), _SPACING)
        return box

    def _clash(self, at: Point, box: Box) -> float:
        left, top, right, bottom = box
        labels = sum(
            left < other[2] + 4
            and other[0] < right + 4
            and top < other[3] + 4
            and other[1] < bottom + 4
            for other in self._taken
        )
        route = sum(
            left - 12 < x < right + 12 and top - 12 < y < bottom + 12 for x, y in self._route
        )
        crossed = sum(
            nearest_point(other, point) == point
            for point in points_along(at, nearest_point(box, at), _SPACING)[2:]
            for other in self._taken
        )
        return 100_000 * labels + 300 * (route + 3 * crossed)
