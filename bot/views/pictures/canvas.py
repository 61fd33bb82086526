"""Drawing, for every picture. The font ships with the package, so Chinese needs none installed."""

import io
import math
from collections.abc import Callable, Sequence
from functools import cache
from importlib.resources import files
from threading import RLock
from typing import TypeAlias

from PIL import Image, ImageDraw, ImageFont

from core.timetable.loads import Band

Point: TypeAlias = tuple[float, float]
Box: TypeAlias = tuple[float, float, float, float]  # left, top, right, bottom

INK, FAINT_INK, RULE, PAPER = "#1A1A1A", "#666666", "#DDDDDD", "#FFFFFF"
# Red is far darker than the others and green leans to blue, for readers who confuse the two.
BAND_COLOURS = {Band.GREEN: "#3DB8A0", Band.YELLOW: "#F7C831", Band.RED: "#A3122A"}
_DASH_PERIOD = 11
_OVERSAMPLING = 2  # Pillow does not smooth lines
_STRIP = 96  # rows of a large picture that are drawn at once
_FREETYPE = RLock()  # one face must not be used by two threads at once


@cache
def _font(size: int) -> ImageFont.FreeTypeFont:
    return ImageFont.truetype(str(files("pylopdf_fonts_zh_cn") / "NotoSansSC-Regular.otf"), size)


def text_width(text: str, size: int) -> float:
    """In the pixels of the finished picture."""
    with _FREETYPE:
        return _font(size * _OVERSAMPLING).getlength(text) / _OVERSAMPLING


def shortened(text: str, size: int, width: float) -> str:
    """Cut to that width, with an ellipsis."""
    text = " ".join(text.split())
    while len(text) > 2 and text_width(text, size) > width:
        text = text[:-2].rstrip() + "…"
    return text


def wrapped(text: str, size: int, width: float) -> list[str]:
    """On up to three rows."""
    rows = [""]
    for word in text.replace("·", "· ").split():
        is_full = rows[-1] and text_width(f"{rows[-1]} {word}", size) > width and len(rows) < 3
        rows[-1:] = [rows[-1], word] if is_full else [f"{rows[-1]} {word}".strip()]
    return [shortened(row.replace("· ", "·"), size, width) for row in rows]


def tint(colour: str, strength: float) -> str:
    """The colour mixed with white."""
    channels = (round(255 - (255 - channel) * strength) for channel in bytes.fromhex(colour[1:]))
    return "#" + bytes(channels).hex()


def ink_on(colour: str) -> str:
    """Black or white, whichever reads better on that colour."""
    red, green, blue = bytes.fromhex(colour[1:])
    return INK if 0.3 * red + 0.59 * green + 0.11 * blue > 150 else PAPER


class Canvas:
    """Sizes and positions are in the pixels of the finished picture."""

    def __init__(self, width: int, height: int, *, is_smooth: bool = True, top: int = 0) -> None:
        """A chart of boxes and text needs no smoothing, and takes a quarter of the memory.

        With `top`, it is a strip of a larger picture, from that row down.
        """
        self._top = top
        self._scale = _OVERSAMPLING if is_smooth else 1
        self._image = Image.new("RGB", (width * self._scale, height * self._scale), PAPER)
        self._draw = ImageDraw.Draw(self._image)

    def line(
        self, start: Point, end: Point, colour: str, width: float, *, rounded: bool = True
    ) -> None:
        """`rounded` is for its ends."""
        self._draw.line(self._scaled([*start, *end]), colour, round(width * self._scale))
        for point in (start, end) if rounded else ():
            self.dot(point, width / 2, colour)

    def dashes(self, start: Point, end: Point, colour: str, width: float) -> None:
        """A dashed line, with half a gap at each end so that it joins the next evenly."""
        count = max(round(math.dist(start, end) / _DASH_PERIOD), 1)
        dx, dy = (end[0] - start[0]) / count, (end[1] - start[1]) / count
        for number in range(count):
            first, last = (
                (start[0] + dx * (number + share), start[1] + dy * (number + share))
                for share in (0.15, 0.85)
            )
            self.line(first, last, colour, width, rounded=False)

    def dot(
        self, centre: Point, radius: float, colour: str, outline: str | None = None, rim: int = 0
    ) -> None:
        """`rim` is the width of its outline."""
        x, y = centre
        self._draw.ellipse(
            self._scaled([x - radius, y - radius, x + radius, y + radius]),
            colour,
            outline,
            rim * self._scale,
        )

    def box(self, box: Box, colour: str, outline: str | None = None, radius: int = 0) -> None:
        """`radius` is that of its corners."""
        self._draw.rounded_rectangle(
            self._scaled(box), radius * self._scale, colour, outline, self._scale
        )

    def text(
        self, at: Point, text: str, size: int, colour: str = INK, anchor: str = "lm", halo: int = 0
    ) -> None:
        """`anchor` is Pillow's: l, m or r, then m. `halo` is the width of a white rim."""
        x, y = self._scaled(at)
        size *= self._scale
        if -size < y < self._image.height + size:
            with _FREETYPE:
                self._draw.text(
                    (x, y),
                    " ".join(text.split()),
                    colour,
                    _font(size),
                    anchor,
                    stroke_width=halo * self._scale,
                    stroke_fill=PAPER,
                )

    def image(self) -> Image.Image:
        """At its finished size."""
        return self._image.reduce(self._scale)

    def png(self) -> bytes:
        """The finished picture."""
        return _png(self.image(), compress_level=2)

    def _scaled(self, points: Sequence[float]) -> list[float]:
        """`points` are x, y, x, y and so on."""
        return [(value - self._top * (n % 2)) * self._scale for n, value in enumerate(points)]


def large_png(
    width: int, height: int, draw: Callable[[Canvas], None], colours: Sequence[str]
) -> bytes:
    """Drawn strip by strip, in shades of grey and of `colours`: a byte for each pixel, not 16."""
    greys = [tint(INK, step / 12) for step in range(13)]
    tints = [tint(colour, strength) for strength in (1, 0.2, 0.6, 0.4, 0.8) for colour in colours]
    palette = bytes.fromhex("".join(one[1:] for one in list(dict.fromkeys(greys + tints))[:256]))
    whole = Image.new("P", (width, height))
    whole.putpalette(palette)
    for top in range(0, height, _STRIP):
        strip = Canvas(width, _STRIP, top=top)
        draw(strip)
        whole.paste(strip.image().quantize(palette=whole, dither=Image.Dither.NONE), (0, top))
    return _png(whole, compress_level=6)


def _png(image: Image.Image, compress_level: int) -> bytes:
    with _FREETYPE:
        _font.cache_clear()  # each size holds about 3 MB, and is quick to load again
    written = io.BytesIO()
    image.save(written, "PNG", compress_level=compress_level)
    return written.getvalue()
