"""The cells that name a station or a line by its id, in the tables that add to a network."""

from core.feeds.table import Row
from core.network.infrastructure import LineId, Station, StationId, StopIndex
from core.network.model import Network


def station_in(row: Row, network: Network, column: str = "station_id") -> Station:
    """The station with the id in that cell. In a feed, any of its stops' ids will do."""
    text = row.text(column)
    if station := network.stations.get(StationId(text)):
        return station
    coded = [one for one in network.stations.values() if text in one.codes]
    if len(coded) == 1:
        return coded[0]
    raise row.bad(column, "is no station's id. Correct it, or delete the row")


def stops_in(
    row: Row, network: Network, station: Station, column: str = "line_id"
) -> tuple[StopIndex, ...]:
    """The station's stops on the line in that cell. All of them, if it is empty."""
    stops, line_id = network.stops_at[station], LineId(row.get(column))
    if not line_id:
        return stops
    if on_line := tuple(stop for stop in stops if line_id in network.stops[stop].line.ids):
        return on_line
    ids = ", ".join(line.id for line in network.lines_at(station))
    raise row.bad(column, f"is not a line at {station.id}. Its lines are {ids or 'none'}")
