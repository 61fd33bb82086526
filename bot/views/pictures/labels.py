"""Finds room on a map for many labels, so that none covers another."""

import math

import numpy as np

from bot.views.pictures.canvas import Box, Point

_CELL = 3  # pixels
_SIDES = ((1, 0), (-1, 0), (0, -1), (0, 1), (1, -1), (-1, 1), (-1, -1), (1, 1))
_BETWEEN = tuple((x, y) for a in (1, -1) for b in (0.45, -0.45) for x, y in ((a, b), (b, a)))
# Costs, in pixels of distance from the station.
_CORNER_COST = 3
_TRACK_COST = 1.5  # for each cell of track under a label
_CROSSING_COST = 12  # for each cell of another label under a leader


class LabelSpace:
    """A grid of what is drawn so far. A label may lie over track, at a cost, but nothing else."""

    def __init__(self, frame: Box) -> None:
        self._frame = frame
        shape = (int(frame[3]) // _CELL + 1, int(frame[2]) // _CELL + 1)
        self._taken, self._track = np.zeros(shape, bool), np.zeros(shape, bool)

    def add_track(self, start: Point, end: Point, width: float) -> None:
        """Labels keep off it where they can."""
        for point in points_along(start, end, max(width, _CELL)):
            self._track[_cells(box_around(point, width / 2))] = True

    def keep_clear(self, box: Box) -> None:
        """No label will touch it."""
        self._taken[_cells(box)] = True

    def place(self, at: Point, width: float, height: float, gaps: range) -> Box | None:
        """Takes the best free box at one of those distances from the point, if there is one."""
        best, least = None, math.inf
        for gap in gaps:
            if gap >= least:
                break
            for dx, dy in _SIDES + _BETWEEN:
                reach = gap / math.hypot(dx, dy)
                left = at[0] + dx * (reach + width / 2) - width / 2
                top = at[1] + dy * (reach + height / 2) - height / 2
                box = (left, top, left + width, top + height)
                if self._is_free(box):
                    cost = gap + _CORNER_COST * bool(dx and dy) + self._clutter(at, box, gaps.start)
                    if cost < least:
                        best, least = box, cost
        if best:
            self.keep_clear(best)
            self.add_track(at, nearest_point(best, at), _CELL)
        return best

    def _is_free(self, box: Box) -> bool:
        left, top, right, bottom = self._frame
        is_inside = left <= box[0] and top <= box[1] and box[2] <= right and box[3] <= bottom
        return is_inside and not self._taken[_cells(box)].any()

    def _clutter(self, at: Point, box: Box, own_radius: int) -> float:
        leader = points_along(at, nearest_point(box, at), _CELL)[own_radius // _CELL + 1 :]
        crossed = sum(bool(self._taken[_cells((*point, *point))].any()) for point in leader)
        covered = int(np.count_nonzero(self._track[_cells(box)]))
        return _TRACK_COST * covered + _CROSSING_COST * crossed


def box_around(centre: Point, radius: float) -> Box:
    """The square that holds a circle."""
    return centre[0] - radius, centre[1] - radius, centre[0] + radius, centre[1] + radius


def middle(box: Box) -> Point:
    """Its centre."""
    return (box[0] + box[2]) / 2, (box[1] + box[3]) / 2


def nearest_point(box: Box, point: Point) -> Point:
    """The point itself, if it is in the box."""
    return min(max(point[0], box[0]), box[2]), min(max(point[1], box[1]), box[3])


def points_along(start: Point, end: Point, spacing: float) -> list[Point]:
    """From `start` up to `end`, about `spacing` pixels apart."""
    steps = math.ceil(math.dist(start, end) / spacing)
    return [
        (start[0] + (end[0] - start[0]) * n / steps, start[1] + (end[1] - start[1]) * n / steps)
        for n in range(steps)
    ]


def _cells(box: Box) -> tuple[slice, slice]:
    left, top, right, bottom = (int(edge // _CELL) for edge in box)
    return slice(max(top, 0), max(bottom + 1, 0)), slice(max(left, 0), max(right + 1, 0))
