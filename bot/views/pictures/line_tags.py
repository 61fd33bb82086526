"""Small tags in a line's colour, at the ends of its track."""

import re
from collections import defaultdict
from collections.abc import Iterable, Mapping
from typing import NamedTuple

from bot.locales import Translator
from bot.views import words
from bot.views.pictures.canvas import Box, Canvas, Point, ink_on, shortened, text_width
from bot.views.pictures.labels import LabelSpace, middle, nearest_point
from bot.views.reply import plain
from core.network.infrastructure import Line, Segment, Station
from core.network.model import Network

_NUMBERED = re.compile(r"(?:Line )?([A-Z\d]{1,3})(?:号线)?")
_MAX_WIDTH = 7  # in font sizes


class LineTag(NamedTuple):
    """A tag that has its place."""

    text: str
    colour: str
    size: int
    terminus: Point
    box: Box

    def draw(self, canvas: Canvas) -> None:
        """With a thread to its terminus."""
        canvas.line(self.terminus, nearest_point(self.box, self.terminus), self.colour, 2)
        canvas.box(self.box, self.colour, radius=self.size // 2)
        x, y = middle(self.box)
        canvas.text((x, y - 1), self.text, self.size, ink_on(self.colour), "mm")


def short_line_name(t: Translator, line: Line) -> str:
    """Its number alone, or else its name in the reader's language."""
    name = plain(words.line_name(t, line))
    numbered = _NUMBERED.fullmatch(name)
    return numbered[1] if numbered else name.removesuffix(" Line")


def place_line_tags(
    t: Translator,
    network: Network,
    segments: Iterable[Segment],
    pixels: Mapping[Station, Point],
    space: LabelSpace,
    size: int,
) -> list[LineTag]:
    """One for each end of each line, where there is room."""
    neighbours: dict[tuple[Line, Station], set[Station]] = defaultdict(set)
    for segment in segments:
        for here, there in (segment, segment[::-1]):
            stop = network.stops[here]
            neighbours[stop.line, stop.station].add(network.stops[there].station)
    tags = []
    for (line, station), others in neighbours.items():
        if len(others) == 1:
            text = shortened(short_line_name(t, line), size, _MAX_WIDTH * size)
            width, gaps = text_width(text, size) + 0.8 * size, range(size // 2, 4 * size, 6)
            if box := space.place(pixels[station], width, 1.4 * size, gaps):
                tags.append(LineTag(text, line.colour, size, pixels[station], box))
    return tags
