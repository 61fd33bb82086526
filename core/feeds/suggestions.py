"""Rows of overrides that would mend what a feed gets wrong or leaves out, ready to paste."""

import csv
import io
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from core.feeds.gtfs.interchanges import street_walk_s
from core.feeds.gtfs.route_names import is_code
from core.feeds.inspection import connected_parts
from core.feeds.table import as_text
from core.network.geography import nearest_stations
from core.network.infrastructure import DEFAULT_CAPACITY, Station
from core.network.model import Network

_FARTHEST_WALK_M = 1500


class Suggestion(NamedTuple):
    """Rows for one table of overrides."""

    file_name: str
    advice: str
    header: str
    rows: Sequence[Sequence[object]]

    def csv_lines(self) -> Iterator[str]:
        """The header, then each row."""
        yield self.header
        for row in self.rows:
            text = io.StringIO()
            csv.writer(text).writerow(as_text(str(cell)) for cell in row)
            yield text.getvalue().rstrip("\r\n")


def suggest_overrides(network: Network) -> list[Suggestion]:
    """Each table that has rows to suggest. A `note` column is for the reader, and is not read."""
    lines = network.lines.values()
    suggestions = (
        Suggestion(
            "walks.csv",
            "these walks would join parts of the network. Keep those that riders can make",
            "from,to,walk_s,note",
            list(_joining_walks(network)),
        ),
        Suggestion(
            "line_names.csv",
            "these lines have only a code or their termini for a name. Fill in what riders say",
            "line_id,name,colour,note",
            [
                (line.id, "", line.colour, max((line.name, *line.aliases), key=len))
                for line in lines
                if is_code(line.name) or " - " in line.name
            ],
        ),
        Suggestion(
            "aliases.csv",
            "these stations have only a code for a name. Replace it with what riders say",
            "station_id,name",
            [(one.id, one.name) for one in network.stations.values() if is_code(one.name)],
        ),
        Suggestion(
            "capacities.csv",
            "these capacities are assumed. Replace each with the rated riders of one train",
            "line_id,capacity",
            [(line.id, DEFAULT_CAPACITY) for line in lines if line.is_capacity_assumed],
        ),
    )
    return [suggestion for suggestion in suggestions if suggestion.rows]


def _joining_walks(network: Network) -> Iterator[Sequence[object]]:
    """The shortest walks that join all the parts within walking distance of each other."""
    parts = connected_parts(network)
    part_of = {station: part for part in parts for station in part}
    pairs: list[tuple[float, Station, Station]] = []
    for station in network.stations.values():
        if station.position and part_of[station] is not parts[0]:
            for near in nearest_stations(network, station.position):
                if near.distance_m > _FARTHEST_WALK_M:
                    break
                pairs.append((near.distance_m, station, near.station))
    for apart_m, one, other in sorted(pairs, key=lambda pair: pair[0]):
        if part_of[one] is not part_of[other]:
            joined = part_of[one] | part_of[other]
            part_of |= dict.fromkeys(joined, joined)
            note = f"{one.name} to {other.name}: {apart_m:.0f} m in a straight line"
            yield one.id, other.id, street_walk_s(apart_m), note
