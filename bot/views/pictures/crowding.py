"""Crowding as pictures: a line through the day, and the network at one time."""

import math
from collections.abc import Collection
from datetime import datetime
from itertools import chain, groupby, pairwise

import numpy as np

from bot.locales import Translator, join
from bot.views import words
from bot.views.pictures.canvas import (
    BAND_COLOURS,
    FAINT_INK,
    INK,
    PAPER,
    Canvas,
    shortened,
)
from bot.views.pictures.closures import draw_closures
from bot.views.pictures.labels import LabelSpace
from bot.views.pictures.layout import extent, layout
from bot.views.pictures.line_tags import place_line_tags
from bot.views.pictures.network_map import (
    NO_DATA_COLOUR,
    draw_faint_lines,
    draw_legend,
    fit,
    local_segments,
)
from bot.views.pictures.station_names import name_main_stations, name_stations
from bot.views.reply import plain
from bot.views.trips.itinerary import crowding_source
from core.crowding.profile import LoadProfile, step_of, step_start_s
from core.crowding.tracks import line_paths
from core.network.calendar import HOUR_S
from core.network.infrastructure import Line, Segment, Station, StopIndex
from core.timetable.loads import Band, Basis
from core.timetable.service_day import ServiceDay

_WIDTH = 1200
_HEADER, _FOOTER, _EDGE = 120, 70, 8
_NAMES_WIDTH = 330
_MIN_ROW, _MAX_ROW = 17, 24
_PHONE_HEIGHT = 2400  # a phone's screen is about twice as tall as it is wide
_MAX_ROWS = 160  # keeps the picture within Telegram's 10,000 pixels
_TRACK_WIDTHS = {Band.GREEN: 2.5, Band.YELLOW: 5, Band.RED: 8}


def line_picture(
    t: Translator,
    day: ServiceDay,
    line: Line,
    marked: datetime | None = None,
    *,
    no_data: Collection[Segment] = (),
) -> bytes:
    """A strip for each segment, a panel for each direction and branch. `marked` gets a rule."""
    profile, stops = LoadProfile(day), day.network.stops
    paths = [
        (direction, path[:_MAX_ROWS])
        for direction, found in line_paths(day, line).items()
        for path in _without_repeats(day, found)
    ]
    while sum(len(path) + 3 for _, path in paths) > 2 * _MAX_ROWS:
        paths.pop()
    parallel = {one: profile.parallel(one) for _, path in paths for one in pairwise(path)}
    segments = list(chain.from_iterable(parallel.values()))
    rows, estimated = [profile.rows[one] for one in segments], _estimated(profile, no_data)
    running = np.flatnonzero(np.isfinite(profile.loads[rows]).any(axis=0))
    first, last = (int(running[0]), int(running[-1]) + 1) if len(running) else (0, 1)
    row_count = sum(len(path) + 3 for _, path in paths)
    row = min(max((_PHONE_HEIGHT - _HEADER - _FOOTER) // (row_count or 1), _MIN_ROW), _MAX_ROW)
    height = _HEADER + row_count * row + _FOOTER
    canvas = Canvas(_WIDTH, height, is_smooth=False)

    def x_of(step: float) -> float:
        return _NAMES_WIDTH + (_WIDTH - 30 - _NAMES_WIDTH) * (step - first) / (last - first)

    top, has_gaps = _HEADER, False
    for direction, path in paths:
        canvas.text(
            (30, top + 6), shortened(_direction(t, day, line, direction, path), 26, _WIDTH - 60), 26
        )
        top += 2 * row + 4
        for number, segment in enumerate(pairwise(path)):
            platform_rows = [profile.rows[one] for one in parallel[segment]]
            by_platform = profile.loads[platform_rows]
            loads = np.fmax.reduce(by_platform[:, first:last], initial=np.nan).tolist()
            is_known = np.logical_or.reduce(profile.is_known[platform_rows])
            is_known &= segment not in no_data
            step = first
            for colour, run in groupby(map(_cell_colour, loads, is_known[first:last].tolist())):
                width = len(list(run))
                if colour:
                    y = top + number * row
                    has_gaps = has_gaps or colour == NO_DATA_COLOUR
                    canvas.box((x_of(step), y + 1, x_of(step + width), y + row - 1), colour)
                step += width
        bottom = top + (len(path) - 1) * row
        for number, stop in enumerate(path):
            mark = " ≈" if path[number : number + 2] in estimated else ""
            name = (
                shortened(words.station_name(t, stops[stop].station), row - 4, _NAMES_WIDTH - 60)
                + mark
            )
            canvas.text((_NAMES_WIDTH - 10, top + number * row), name, row - 4, INK, "rm")
        for step in range(first, last):
            if step_start_s(step) % (2 * HOUR_S) == 0:
                canvas.line((x_of(step), top), (x_of(step), bottom), PAPER, 1, rounded=False)
                canvas.text(
                    (x_of(step), top - 14),
                    f"{step_start_s(step) // HOUR_S % 24:02}:00",
                    19,
                    FAINT_INK,
                    "mm",
                )
        if marked and first <= (step := step_of(day.seconds(marked))) < last:
            canvas.line((x_of(step + 0.5), top), (x_of(step + 0.5), bottom), INK, 3, rounded=False)
        top = bottom + 2 * row - 4
    _frame(
        canvas,
        t,
        day,
        plain(words.line_name(t, line)),
        height,
        note="" if estimated.isdisjoint(segments) else t("{mark} from estimated demand.", mark="≈"),
        has_gaps=has_gaps,
        bases=_bases(profile, rows, range(first, last)),
    )
    return canvas.png()


def network_picture(
    t: Translator,
    day: ServiceDay,
    moment: datetime,
    around: Collection[Station] = (),
    *,
    marked: Collection[Station] = (),
    no_data: Collection[Segment] = (),
) -> bytes:
    """Each direction is drawn on its right-hand side. `around` zooms in on some stations.

    The `marked` among them stand out. Estimates are dashed, and segments in `no_data` are grey.
    """
    network, profile = day.network, LoadProfile(day)
    step = step_of(day.seconds(moment))
    unknown = (segment for segment, row in profile.rows.items() if not profile.is_known[row, step])
    no_data = {*no_data, *unknown}
    shown = around or list(network.stations.values())
    left, top, right, bottom = extent([layout(network)[station] for station in shown])
    margin = 150 if around else 60
    shape = min(max((bottom - top) / (right - left or 1e-9), 0.5), 1.3)
    height = round((_WIDTH - 2 * margin) * shape) + 2 * margin + _HEADER + _FOOTER
    pixels = fit(
        network, shown, (margin, _HEADER + margin, _WIDTH - margin, height - _FOOTER - margin)
    )
    canvas = Canvas(_WIDTH, height)
    draw_faint_lines(canvas, day, pixels)

    loads = profile.loads[:, step]
    bands = {
        segment: Band.of(loads[profile.rows[segment]])
        for segment in local_segments(day)
        if not math.isnan(loads[profile.rows[segment]])
    }
    estimated = _estimated(profile, no_data)
    space = LabelSpace((_EDGE, _HEADER, _WIDTH - _EDGE, height - _FOOTER))
    for segment in sorted(bands, key=lambda segment: (segment not in no_data, bands[segment])):
        (x1, y1), (x2, y2) = (pixels[network.stops[stop].station] for stop in segment)
        band = Band.GREEN if segment in no_data else bands[segment]
        colour = NO_DATA_COLOUR if segment in no_data else BAND_COLOURS[band]
        width = _TRACK_WIDTHS[band] * (2 if around else 1)
        aside = (width / 2 + 0.3) / (math.dist((x1, y1), (x2, y2)) or 1)
        dx, dy = (y1 - y2) * aside, (x2 - x1) * aside
        draw = canvas.dashes if segment in estimated else canvas.line
        draw((x1 + dx, y1 + dy), (x2 + dx, y2 + dy), colour, width)
        space.add_track((x1, y1), (x2, y2), 2 * width * band)
    has_closures = draw_closures(canvas, day, pixels, moment, moment)
    if around:
        name_stations(canvas, t, around, marked, pixels, space)
    else:
        name_main_stations(canvas, t, profile, pixels, space)
        for tag in place_line_tags(t, network, bands, pixels, space, 17):
            tag.draw(canvas)
    notes = [
        t("×: closed") if has_closures else None,
        None if estimated.isdisjoint(bands) else t("Dashed: from estimated demand."),
    ]
    _frame(
        canvas,
        t,
        day,
        f"{words.network_name(t, network)} · {words.clock(moment)}",
        height,
        note=join(" · ", notes),
        bases=_bases(profile, [profile.rows[segment] for segment in bands], range(step, step + 1)),
        has_gaps=any(segment in no_data for segment in bands),
    )
    return canvas.png()


def _cell_colour(load: float, is_known: bool) -> str | None:
    if math.isnan(load):
        return None
    return BAND_COLOURS[Band.of(load)] if is_known else NO_DATA_COLOUR


def _bases(profile: LoadProfile, rows: list[int], steps: range) -> set[Basis]:
    shown = np.unique(profile.step_bases[rows, steps.start : steps.stop])
    return {*map(Basis, profile.bases[rows].tolist()), *map(Basis, shown[shown > 0].tolist())}


def _estimated(profile: LoadProfile, no_data: Collection[Segment]) -> set[Segment]:
    return {
        segment
        for segment, row in profile.rows.items()
        if profile.bases[row] == Basis.ESTIMATED and segment not in no_data
    }


def _without_repeats(
    day: ServiceDay, paths: list[tuple[StopIndex, ...]]
) -> list[tuple[StopIndex, ...]]:
    """Each branch only from its junction, since the trunk is drawn already."""
    seen: set[Station] = set()
    trimmed = []
    for path in paths:
        stations = [day.network.stops[stop].station for stop in path]
        new = [at for at, station in enumerate(stations) if station not in seen]
        trimmed.append(path[max(new[0] - 1, 0) : new[-1] + 2])
        seen.update(stations)
    return trimmed


def _direction(
    t: Translator, day: ServiceDay, line: Line, direction: int, path: tuple[StopIndex, ...]
) -> str:
    if line.ring_names:
        return (
            line.ring_names[direction].get(t.language)
            or line.ring_names[direction][day.network.language]
        )
    return " → ".join(
        words.station_name(t, day.network.stops[path[end]].station) for end in (0, -1)
    )


def _frame(
    canvas: Canvas,
    t: Translator,
    day: ServiceDay,
    title: str,
    height: int,
    *,
    note: str,
    has_gaps: bool,
    bases: Collection[Basis],
) -> None:
    canvas.box((0, 0, _WIDTH, _HEADER - 16), PAPER)
    canvas.text((30, 36), shortened(title, 38, _WIDTH - 60), 38)
    subtitle = " · ".join(
        plain(text) for text in (crowding_source(t, day.kind, bases), note) if text
    )
    canvas.text((30, 82), subtitle, 24, FAINT_INK)
    draw_legend(canvas, t, height - _FOOTER, _WIDTH, has_gaps=has_gaps)
