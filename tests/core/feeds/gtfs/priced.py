"""A small feed to put fare tables in, and the fares of journeys on it."""

from core import load_recommender
from core.city import load_network
from core.feeds.findings import Findings
from tests.core.feeds.gtfs.feeds import write_feed
from tests.timetables import TUESDAY, query_of

# Three lines end to end, with five minutes to change.
TRIPS = """
    1 one: A 8:00, B 8:05, C 8:10
    2 two: C 8:15, D 8:25
    3 three: D 8:30, E 8:40
"""
STOPS = "stop_id,stop_name,stop_lat,stop_lon,zone_id\n" + "\n".join(
    f"{stop},{stop},{31 + number / 50},121,{stop.lower()}" for number, stop in enumerate("ABCDE")
)
ROUTES = "route_id,route_short_name,route_type,network_id\n1,1,1,m\n2,2,1,m\n3,3,1,r"
# The train of route 1 goes on as route 2.
THROUGH = "route_id,trip_id,service_id,block_id\n1,one,S,b\n2,two,S,b\n3,three,S,"


def priced_feed(runs=TRIPS, **files):
    return write_feed(runs, **{"stops": STOPS, "routes": ROUTES} | files)


def fares(feed, pairs, at="07:55", day=TUESDAY):
    """For pairs of stations such as "AC AD", their fares: "2.00 none"."""
    metro, found = load_recommender(feed), []
    for origin, destination in pairs.split():
        query = query_of(metro, f"{origin} {destination} at {at}", day)
        fare = metro.recommend(query).journeys[0].fare
        found.append(str(fare.amount) if fare else "none")
    return " ".join(found)


def warned_rows(feed):
    findings = Findings()
    load_network(feed, findings=findings)
    return [warning.split(":")[0] for warning in findings.warnings]
