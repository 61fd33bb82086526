"""The crowding forecast: where and when a service day is crowded."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from functools import lru_cache
from itertools import pairwise

import numpy as np
from numpy.typing import NDArray

from core.crowding.alert_scope import AlertScope
from core.crowding.profile import LoadProfile, step_start_s
from core.crowding.sections import CrowdedSection, merged
from core.crowding.tracks import Track, tracks_of
from core.network.infrastructure import StationId
from core.timetable.loads import Basis
from core.timetable.service_day import ServiceDay

WORSE_THAN_USUAL = 80  # thousandths of capacity
_KEPT_SCOPES = 20_000


class CrowdingForecast:
    """A day's load profile, with each segment located on its track.

    `rows(scope)` gives the profile's rows, one for each segment, that an alert scope covers.
    """

    def __init__(self, day: ServiceDay) -> None:
        self.day = day
        self.profile = LoadProfile(day)
        self.tracks = tracks_of(day)
        on_tracks = _RowsOnTracks(self.profile, self.tracks)
        self._positions = on_tracks.positions
        # Not a method of its own: that cycle would keep megabytes until the next collection.
        self.rows = lru_cache(_KEPT_SCOPES)(on_tracks.rows)

    def sections(
        self, loads: NDArray[np.float64], rows: list[int], threshold: int, steps: range
    ) -> list[CrowdedSection]:
        """The crowded sections: where `rows` reach the threshold during `steps`.

        `loads` are the profile's own, or those shifted by live reports.
        """
        during = loads[rows, steps.start : steps.stop]
        is_crowded = during >= threshold
        crowded = np.flatnonzero(is_crowded.any(axis=1))
        if not len(crowded):
            return []
        during, is_crowded, crowded_rows = (
            during[crowded],
            is_crowded[crowded],
            [rows[number] for number in crowded.tolist()],
        )
        above_usual = during - self.profile.loads[crowded_rows, steps.start : steps.stop]
        columns = zip(
            crowded_rows,
            np.fmax.reduce(during, axis=1).tolist(),
            is_crowded.argmax(axis=1).tolist(),
            is_crowded[:, ::-1].argmax(axis=1).tolist(),
            np.logical_or.reduce(is_crowded & (above_usual > 0), axis=1).tolist(),
            strict=True,
        )
        sections = []
        for row, peak, steps_before, steps_after, is_reported in columns:
            track, position = self._positions[row]
            times_s = (
                step_start_s(steps.start + steps_before),
                step_start_s(steps.stop - steps_after),
            )
            is_estimated = bool(self.profile.bases[row] == Basis.ESTIMATED.value)
            sections.append(
                CrowdedSection(
                    track, position, position + 1, int(peak), *times_s, is_reported, is_estimated
                )
            )
        return merged(sections)

    def shows_no_crowding(self, rows: list[int]) -> bool:
        """Whether these rows all lie on lines for which no crowding is ever shown."""
        lines = {self.tracks[self._positions[row][0]].line for row in rows}
        return bool(lines) and not any(line.shows_crowding for line in lines)


class _RowsOnTracks:
    """Where each of a profile's rows lies: the number of its track, and its position on it."""

    def __init__(self, profile: LoadProfile, tracks: Sequence[Track]) -> None:
        self._profile, self._tracks = profile, tracks
        self.positions = {
            profile.rows[parallel]: (number, position)
            # Reversed, so that a segment shared by branches belongs to the first of their tracks.
            for number, track in reversed(list(enumerate(tracks)))
            for position, segment in enumerate(pairwise(track.stops))
            for parallel in profile.parallel(segment)
        }
        self._rows_at: dict[StationId, list[int]] = defaultdict(list)
        for row, (number, position) in self.positions.items():
            for station in tracks[number].stations[position : position + 2]:
                self._rows_at[station.id].append(row)

    def rows(self, scope: AlertScope) -> list[int]:
        network = self._profile.day.network
        scope = scope.on(network)
        rows: Iterable[int] = self.positions
        if scope.segments:
            segments = filter(None, map(network.segment, scope.segments))
            rows = (
                row
                for segment in segments
                for parallel in self._profile.parallel(segment)
                if (row := self._profile.rows[parallel]) in self.positions
            )
        elif scope.station_id:
            rows = self._rows_at.get(scope.station_id, ())
        tracks = ((row, self._tracks[self.positions[row][0]]) for row in rows)
        return [
            row
            for row, track in tracks
            if scope.line_id in (None, track.line.id) and scope.direction in (None, track.direction)
        ]
