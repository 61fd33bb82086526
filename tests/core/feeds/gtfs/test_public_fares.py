"""Fares on published feeds, against prices looked up directly in their files."""

import csv
import io
import random
from datetime import datetime, time
from decimal import Decimal
from zipfile import ZipFile

import pytest

from core import Query, load_recommender
from tests.public_data import PUBLIC_DATA

pytestmark = pytest.mark.skipif(PUBLIC_DATA is None, reason="needs PUBLIC_DATA")


def rows(feed, name):
    with ZipFile(PUBLIC_DATA / feed) as files:
        return list(csv.DictReader(io.StringIO(files.read(f"{name}.txt").decode("utf-8-sig"))))


def journeys(feed, count):
    metro, rng = load_recommender(PUBLIC_DATA / feed), random.Random(1)
    network, found = metro.network, []
    day, stations = network.schedule.sample_days()[0], list(network.stations.values())
    while len(found) < count:
        moment = datetime.combine(day, time(rng.randrange(6, 18)), network.timezone)
        answer = metro.recommend(Query(*rng.sample(stations, 2), moment))
        found += [journey for journey in answer.journeys[:1] if journey.legs]
    return found


def zone_prices(feed):
    """The price from the first leg's zone to the last's."""
    zones = {row["stop_id"]: row["zone_id"] for row in rows(feed, "stops")}
    prices = {row["fare_id"]: Decimal(row["price"]) for row in rows(feed, "fare_attributes")}
    table = {
        (row["origin_id"], row["destination_id"]): prices[row["fare_id"]]
        for row in rows(feed, "fare_rules")
    }
    return lambda legs: table.get((zones[legs[0].board.id], zones[legs[-1].alight.id]))


def seattle_prices(feed):
    """A flat fare on Link and the T Line. Sounder has an adult's fare only in version 1."""
    by_zone = zone_prices(feed)
    products = {r["fare_product_id"]: Decimal(r["amount"]) for r in rows(feed, "fare_products")}
    networks = {row["route_id"]: row["network_id"] for row in rows(feed, "routes")}

    def price(legs):
        names = [networks[leg.pattern.route_ids[0]].removesuffix("_network") for leg in legs]
        flat = sum(products[f"{name}_adult"] for name in set(names) - {"sounder"})
        return flat + sum(
            by_zone([leg]) for leg, name in zip(legs, names, strict=True) if name == "sounder"
        )

    return price


def area_prices(feed):
    """Each leg's price between its areas: there are no transfer rules."""
    areas = {row["stop_id"]: row["area_id"] for row in rows(feed, "stop_areas")}
    products = {r["fare_product_id"]: Decimal(r["amount"]) for r in rows(feed, "fare_products")}
    table = {
        (row["from_area_id"], row["to_area_id"]): products[row["fare_product_id"]]
        for row in rows(feed, "fare_leg_rules")
    }

    def price(legs):
        prices = [table.get((areas.get(leg.board.id), areas.get(leg.alight.id))) for leg in legs]
        return None if None in prices else sum(prices)

    return price


FEEDS = [
    ("gtfs/bart-2023.zip", zone_prices, "USD"),
    ("gtfs/hyderabad-2026.zip", zone_prices, "INR"),
    ("realtime/caltrain/static-2023-09.zip", zone_prices, "USD"),
    ("gtfs/seattle-2024.zip", seattle_prices, "USD"),
    ("gtfs/transcollines-2026.zip", area_prices, "CAD"),
]


@pytest.mark.parametrize(("feed", "prices", "currency"), FEEDS)
def test_journeys_cost_what_the_feeds_files_say(feed, prices, currency):
    price, found = prices(feed), journeys(feed, 30)
    assert [j.fare and j.fare.amount for j in found] == [price(j.legs) for j in found]
    assert {j.fare.currency for j in found if j.fare} == {currency}
