"""Faults that only show in a network as a whole."""

from datetime import date
from itertools import pairwise

import networkx as nx

from core.network.infrastructure import Station
from core.network.model import Network
from core.network.schedules.published import PublishedSchedule


def connected_parts(network: Network) -> list[set[Station]]:
    """The sets of stations that no train or walk joins to each other, the largest first."""
    return sorted(nx.weakly_connected_components(_links(network)), key=len, reverse=True)


def _links(network: Network) -> "nx.DiGraph[Station]":
    links: nx.DiGraph[Station] = nx.DiGraph()
    links.add_nodes_from(network.stations.values())
    stops = network.stops
    schedule = network.schedule
    if isinstance(schedule, PublishedSchedule):
        patterns = schedule.patterns()
    else:
        patterns = {trip.pattern for day in schedule.sample_days() for trip in schedule.trips(day)}
    for pattern in patterns:
        links.add_edges_from(
            (stops[start].station, stops[end].station) for start, end in pairwise(pattern.stops)
        )
    for stop, transfers in zip(stops, network.transfers, strict=True):
        links.add_edges_from((stop.station, stops[other].station) for other in transfers)
    return links


def unreachable_stations(network: Network) -> list[str]:
    """A message for each station not connected both ways to the largest part of the network."""
    links = _links(network)
    main = max(
        nx.strongly_connected_components(links),
        key=lambda part: (len(part), min(member.id for member in part)),
    )
    hub = next(iter(main))
    reached, reaching = nx.descendants(links, hub), nx.ancestors(links, hub)
    messages = []
    for station in network.stations.values():
        if station not in main:
            if not network.stops_at[station]:
                fault = "cannot be reached: no line calls there. Add it to paths.csv, or remove it"
            elif station in reached or station in reaching:
                fault = (
                    f"can only be {'reached' if station in reached else 'left'}. Check for trains "
                    "the other way"
                )
            else:
                fault = "cannot be reached from the main network. Check for a missing transfer"
            messages.append(f"{station.defined_at}: {station.name} {fault}.")
    return messages


def calendar_fault(network: Network, today: date) -> str | None:
    """A message if a feed's calendar has ended or has yet to start. Otherwise None."""
    schedule = network.schedule
    if not (isinstance(schedule, PublishedSchedule) and schedule.coverage):
        return None
    first, last = schedule.coverage
    if last < today:
        latest = next(service for service in schedule.services.values() if last in service.ends())
        return (
            f"{latest.defined_at}: the calendar has run out. It ended on {last}: get a newer feed."
        )
    return f"The calendar only starts on {first}." if first > today else None
