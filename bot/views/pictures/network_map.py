"""The network as a picture: its frame, the faint lines behind, and the legend."""

import math
from collections.abc import Collection

from bot.locales import Translator
from bot.views.pictures.canvas import BAND_COLOURS, INK, PAPER, Box, Canvas, Point, text_width, tint
from bot.views.pictures.layout import extent, layout
from bot.views.reply import plain
from core.network.infrastructure import Segment, Station
from core.network.model import Network
from core.timetable.loads import Band
from core.timetable.service_day import ServiceDay

# Width tells the bands apart where colour does not.
BAND_WIDTHS = {Band.GREEN: 9, Band.YELLOW: 15, Band.RED: 22}
NO_DATA_COLOUR = "#B0B0B0"
_LEAST_VIEW = 0.07  # of the whole network: a one-stop trip still shows its surroundings


def fit(network: Network, shown: Collection[Station], frame: Box) -> dict[Station, Point]:
    """Every station's pixel, with `shown` filling the frame."""
    points = layout(network)
    left, top, right, bottom = extent([points[station] for station in shown])
    whole = extent(points.values())
    least = _LEAST_VIEW * max(whole[2] - whole[0], whole[3] - whole[1]) or 1
    scale = min(
        (frame[2] - frame[0]) / max(right - left, least),
        (frame[3] - frame[1]) / max(bottom - top, least),
    )
    x0, y0 = (
        (frame[0] + frame[2] - scale * (left + right)) / 2,
        (frame[1] + frame[3] - scale * (top + bottom)) / 2,
    )
    return {station: (x0 + scale * x, y0 + scale * y) for station, (x, y) in points.items()}


def local_segments(day: ServiceDay) -> list[Segment]:
    """Each piece of the day's track once."""
    return without_skips(day.network, day.timetable.segments)


def without_skips(network: Network, segments: Collection[Segment]) -> list[Segment]:
    """Leaves out the segments that skip stops, which would cut across the map."""
    stops = network.stops
    onward: dict[int, set[int]] = {}
    for start, end in segments:
        onward.setdefault(start, set()).add(end)
    points = layout(network)

    def skips_stops(start: int, end: int) -> bool:
        a, b = points[stops[start].station], points[stops[end].station]
        nearer = (points[stops[other].station] for other in onward[start] - {end})
        return any(
            math.dist(a, via) + math.dist(via, b) < 1.5 * math.dist(a, b)
            and math.dist(via, b) < math.dist(a, b) > math.dist(a, via)
            for via in nearer
        )

    return [segment for segment in segments if not skips_stops(*segment)]


def draw_faint_lines(canvas: Canvas, day: ServiceDay, pixels: dict[Station, Point]) -> None:
    """The whole network, as a pale background."""
    stops = day.network.stops
    for start, end in local_segments(day):
        canvas.line(
            pixels[stops[start].station],
            pixels[stops[end].station],
            tint(stops[start].line.colour, 0.25),
            4,
        )


def draw_legend(
    canvas: Canvas, t: Translator, top: float, width: int, *, has_gaps: bool = False
) -> None:
    """The three bands, across the picture from `top` down. `has_gaps` adds "no data"."""
    canvas.box((0, top, width, top + 70), PAPER)
    labels = {Band.GREEN: t("under 33% full"), Band.YELLOW: t("33–66%"), Band.RED: t("66% or more")}
    entries = [(label, BAND_COLOURS[band], BAND_WIDTHS[band]) for band, label in labels.items()]
    if has_gaps:
        entries.append((t("no data"), NO_DATA_COLOUR, BAND_WIDTHS[Band.GREEN]))
    x = 40.0
    for label, colour, thickness in entries:
        canvas.line((x, top + 35), (x + 50, top + 35), colour, thickness)
        canvas.text((x + 72, top + 35), plain(label), 28, INK)
        x += 72 + text_width(plain(label), 28) + 50
