"""/map: the lines in their own colours, with every station's name."""

import math
from collections import defaultdict
from collections.abc import Collection, Iterable, Mapping
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from bot.locales import Translator
from bot.views import words
from bot.views.pictures.canvas import (
    FAINT_INK,
    INK,
    PAPER,
    Box,
    Canvas,
    Point,
    large_png,
    shortened,
    text_width,
    tint,
    wrapped,
)
from bot.views.pictures.labels import LabelSpace, box_around, middle, nearest_point
from bot.views.pictures.layout import extent, layout
from bot.views.pictures.line_tags import place_line_tags
from bot.views.pictures.network_map import without_skips
from bot.views.reply import plain
from core.network.caching import cached_on_first
from core.network.infrastructure import Line, Segment, Station
from core.network.model import Network

_KEPT_MAPS = 12  # each is under 1 MB
_SIDE_PER_ROOT_STATION, _MIN_SIDE, _MAX_SIDE = 230, 1000, 4600  # pixels
_SIDE_PER_STOP, _MAX_LINE_SIDE = 80, 2100  # one line is a photo, which Telegram shrinks to 2,560
_HEADER, _MARGIN = 110, 200
_TRACK_WIDTH, _DOT, _INTERCHANGE_DOT = 8, 7, 11
_NAME_SIZE, _NAME_ROW, _NAME_WIDTH = 20, 22, 140
_GAPS = range(15, 500, 9)  # from a station to its name
_LEGEND_SIZE, _LEGEND_COLUMN, _LEGEND_ROW = 32, 400, 54


class Stroke(NamedTuple):
    """One line's track between two stations."""

    start: Point
    end: Point
    line: Line


class StationName(NamedTuple):
    """A name that has its place."""

    station: Station
    rows: list[str]
    box: Box


def system_map(t: Translator, network: Network, line: Line | None = None) -> bytes:
    """The whole network, or one line with the others faint. It is drawn once and kept."""
    return _drawn(network, t, line)


@cached_on_first(_KEPT_MAPS)
def _drawn(network: Network, t: Translator, line: Line | None) -> bytes:
    stops, everywhere = network.stops, _usual_segments(network)
    lines = [line] if line else [one for one, its in network.stops_of.items() if its]
    shown = list(dict.fromkeys(stop.station for stop in stops if stop.line in lines))
    if line:
        side = min(_SIDE_PER_STOP * len(shown), _MAX_LINE_SIDE)
    else:
        side = min(round(_SIDE_PER_ROOT_STATION * math.sqrt(len(shown))), _MAX_SIDE)
    pixels, width, bottom = _spread(network, shown or list(network.stations.values()), side)
    strokes = _strokes(network, everywhere, pixels)
    radii = {one: _INTERCHANGE_DOT if len(network.lines_at(one)) > 1 else _DOT for one in shown}

    space = LabelSpace((8, _HEADER, width - 8, bottom))
    for stroke in strokes:
        if stroke.line in lines:
            space.add_track(stroke.start, stroke.end, _TRACK_WIDTH)
    for station, radius in radii.items():
        space.keep_clear(box_around(pixels[station], radius - 3))
    names = place_names(t, shown, pixels, space)
    segments = [segment for segment in everywhere if stops[segment[0]].line in lines]
    tags = place_line_tags(t, network, segments, pixels, space, 28)
    columns = (width - 60) // _LEGEND_COLUMN
    height = bottom + (len(lines) // columns + 1) * _LEGEND_ROW + 50
    title = plain(words.line_name(t, line)) if line else words.network_name(t, network)

    def draw(canvas: Canvas) -> None:
        for start, end, its_line in sorted(strokes, key=lambda stroke: stroke.line in lines):
            colour = its_line.colour if its_line in lines else tint(its_line.colour, 0.2)
            canvas.line(start, end, colour, _TRACK_WIDTH)
        for name in names:
            at = pixels[name.station]
            canvas.line(at, nearest_point(name.box, at), FAINT_INK, 1.5, rounded=False)
        for tag in tags:
            tag.draw(canvas)
        for station, radius in radii.items():
            _draw_station(canvas, pixels[station], radius)
        for _, rows, box in names:
            for number, row in enumerate(rows):
                at = (middle(box)[0], box[1] + _NAME_ROW * (number + 0.5) - 1)
                canvas.text(at, row, _NAME_SIZE, INK, "mm", halo=2)
        canvas.box((0, 0, width, _HEADER - 4), PAPER)
        canvas.text((40, 56), shortened(title, 56, width - 80), 56)
        canvas.box((0, bottom + 4, width, height), PAPER)
        _draw_legend(canvas, t, lines, bottom + 50, columns)

    return large_png(width, height, draw, [one.colour for one in network.lines.values()])


def place_names(
    t: Translator, stations: Collection[Station], pixels: Mapping[Station, Point], space: LabelSpace
) -> list[StationName]:
    """The stations that are most hemmed in choose first."""
    points = np.array([pixels[station] for station in stations])

    def neighbours(station: Station) -> int:
        return int((np.hypot(*(points - pixels[station]).T) < _NAME_WIDTH).sum())

    names = []
    for station in sorted(stations, key=neighbours, reverse=True):
        name = words.station_name(t, station)
        longest_word = max((text_width(word, _NAME_SIZE) for word in name.split()), default=0)
        room = max(_NAME_WIDTH, longest_word, text_width(name, _NAME_SIZE) / 1.8)
        rows = wrapped(name, _NAME_SIZE, room)
        width = max(text_width(row, _NAME_SIZE) for row in rows) + 4
        if box := space.place(pixels[station], width, _NAME_ROW * len(rows), _GAPS):
            names.append(StationName(station, rows, box))
    return names


def _usual_segments(network: Network) -> list[Segment]:
    schedule = network.schedule
    patterns = {trip.pattern for day in schedule.sample_days() for trip in schedule.trips(day)}
    return without_skips(network, sorted({s for one in patterns for s in pairwise(one.stops)}))


def _spread(
    network: Network, shown: list[Station], side: int
) -> tuple[dict[Station, Point], int, int]:
    """Every station's pixel, and the map's right and bottom edges. `side` is the longer one."""
    points = layout(network)
    if not all(station.schematic for station in points):
        xs, ys = (_evened(np.array(axis)) for axis in zip(*points.values(), strict=True))
        points = dict(zip(points, zip(xs, ys, strict=True), strict=True))
    left, top, right, bottom = extent([points[station] for station in shown])
    scale = max(side, _MIN_SIDE) / (max(right - left, bottom - top) or 1)
    width = max(round(scale * (right - left)) + 2 * _MARGIN, _MIN_SIDE)
    x0, y0 = (width - scale * (left + right)) / 2, _HEADER + _MARGIN / 2 - scale * top
    pixels = {station: (x0 + scale * x, y0 + scale * y) for station, (x, y) in points.items()}
    return pixels, width, round(scale * (bottom - top)) + _HEADER + _MARGIN


def _evened(axis: np.ndarray) -> list[float]:
    """Stretches a city's centre and shrinks its outskirts, as a schematic map does."""
    quantiles = np.quantile(axis, np.linspace(0, 1, 7))
    even = np.interp(axis, quantiles, np.linspace(axis.min(), axis.max(), len(quantiles)))
    return list(map(float, 0.25 * axis + 0.75 * even))


def _strokes(
    network: Network, segments: Iterable[Segment], pixels: Mapping[Station, Point]
) -> list[Stroke]:
    """Lines that share track lie side by side, one for each colour."""
    sharing: dict[tuple[Point, ...], dict[str, list[Line]]] = defaultdict(lambda: defaultdict(list))
    for segment in segments:
        line = network.stops[segment[0]].line
        ends = tuple(sorted(pixels[network.stops[stop].station] for stop in segment))
        sharing[ends][line.colour].append(line)
    strokes = []
    for ((x1, y1), (x2, y2)), by_colour in sharing.items():
        length = math.dist((x1, y1), (x2, y2)) or 1
        for number, colour in enumerate(sorted(by_colour)):
            aside = (number - (len(by_colour) - 1) / 2) * _TRACK_WIDTH / length
            dx, dy = (y1 - y2) * aside, (x2 - x1) * aside
            for line in dict.fromkeys(by_colour[colour]):
                strokes.append(Stroke((x1 + dx, y1 + dy), (x2 + dx, y2 + dy), line))
    return strokes


def _draw_station(canvas: Canvas, at: Point, radius: int) -> None:
    canvas.dot(at, radius, PAPER, INK, 4 if radius == _INTERCHANGE_DOT else 2)


def _draw_legend(canvas: Canvas, t: Translator, lines: list[Line], top: int, columns: int) -> None:
    for number, line in enumerate([*lines, None]):
        x, y = 40 + number % columns * _LEGEND_COLUMN, top + number // columns * _LEGEND_ROW
        if line:
            canvas.line((x, y), (x + 50, y), line.colour, 16)
        else:
            _draw_station(canvas, (x + 25, y), _INTERCHANGE_DOT)
        name = plain(words.line_name(t, line) if line else t("Interchange"))
        canvas.text((x + 72, y), shortened(name, _LEGEND_SIZE, _LEGEND_COLUMN - 90), _LEGEND_SIZE)
