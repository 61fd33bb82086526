"""Stations' names on a map of crowding."""

import math
from collections import Counter
from collections.abc import Collection

import numpy as np

from bot.locales import Translator
from bot.views import words
from bot.views.pictures.canvas import (
    INK,
    PAPER,
    RULE,
    Canvas,
    Point,
    shortened,
    text_width,
    wrapped,
)
from bot.views.pictures.labels import LabelSpace, box_around, middle, nearest_point
from core.crowding.profile import LoadProfile
from core.network.infrastructure import Station

_MAIN_STATIONS = 12
_APART = 95  # pixels between two main stations


def name_stations(
    canvas: Canvas,
    t: Translator,
    stations: Collection[Station],
    marked: Collection[Station],
    pixels: dict[Station, Point],
    space: LabelSpace,
) -> None:
    """The `marked` ones are larger, in white on black, and choose their places first."""
    for station in stations:
        space.keep_clear(box_around(pixels[station], 14 if station in marked else 9))
    for station in sorted(stations, key=lambda station: station not in marked):
        at, is_marked = pixels[station], station in marked
        size, paper, ink = (32, INK, PAPER) if is_marked else (26, PAPER, INK)
        name = shortened(words.station_name(t, station), size, 14 * size)
        if box := space.place(at, text_width(name, size) + 16, size + 12, range(26, 160, 12)):
            canvas.line(at, nearest_point(box, at), INK, 2)
            canvas.box(box, paper, RULE, 6)
            canvas.text(middle(box), name, size, ink, "mm")
        canvas.dot(at, 21 if is_marked else 9, paper, ink, 5 if is_marked else 3)


def name_main_stations(
    canvas: Canvas,
    t: Translator,
    profile: LoadProfile,
    pixels: dict[Station, Point],
    space: LabelSpace,
) -> None:
    """The busiest interchanges, well apart, since their names cover some track."""
    network = profile.day.network
    riders: Counter[Station] = Counter()  # in proportion to those on the trains that leave it
    for (start, _), row in profile.rows.items():
        stop = network.stops[start]
        riders[stop.station] += int(np.nansum(profile.loads[row]) * stop.line.capacity)
    main: list[Station] = []
    for station in sorted(pixels, key=lambda one: (len(network.lines_at(one)) < 2, -riders[one])):
        is_apart = all(math.dist(pixels[station], pixels[other]) > _APART for other in main)
        if is_apart and len(main) < _MAIN_STATIONS:
            main.append(station)
            space.keep_clear(box_around(pixels[station], 5))
    for station in main:
        at, rows = pixels[station], wrapped(words.station_name(t, station), 19, 190)
        width = max(text_width(row, 19) for row in rows) + 6
        if box := space.place(at, width, 22 * len(rows), range(10, 60, 8)):
            canvas.line(at, nearest_point(box, at), INK, 1.5)
            canvas.dot(at, 6, PAPER, INK, 2)
            for number, text in enumerate(rows):
                canvas.text(
                    (middle(box)[0], box[1] + 22 * number + 10), text, 19, INK, "mm", halo=3
                )
