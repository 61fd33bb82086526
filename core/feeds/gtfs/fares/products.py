"""Reads the rules of Fares v2. One that cannot be read is kept, to make its fares unknown."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from math import inf

from core.fares.published.leg_rules import LegRule, LegRules, Timeframe
from core.fares.published.products import FareProducts
from core.fares.published.transfer_rules import Charge, TransferRule, TransferRules
from core.feeds.gtfs.fares.cells import LONGEST_S, warn_of_strays
from core.feeds.gtfs.fares.price_lists import read_price_lists
from core.feeds.gtfs.fares.scopes import read_fare_stops, read_networks, read_timeframes
from core.feeds.gtfs.feed import Feed
from core.feeds.table import Row
from core.network.model import Network
from core.network.schedules.published import ServiceDates

# By duration_limit_type: whether the limit runs from an arrival, and whether to one.
_LIMIT_ENDS = ((False, True), (False, False), (True, False), (True, True))
_NO_LIMIT = -1
_MOST = 2**31


def read_products(
    feed: Feed, network: Network, services: Mapping[str, ServiceDates]
) -> FareProducts | None:
    """None if the feed has no leg rules."""
    if not (rows := list(feed.rows("fare_leg_rules"))):
        return None
    products = {row.get("fare_product_id"): row for row in feed.rows("fare_products")}
    timeframes = read_timeframes(feed, services)
    rules = defaultdict(list)
    for row in rows:
        rule = LegRule(None, priority=inf)
        with feed.findings.warning_of_faults():
            rule = _read_leg_rule(row, products, timeframes)
        rules[row.get("network_id"), row.get("from_area_id"), row.get("to_area_id")].append(rule)
    leg_rules = LegRules(
        dict(rules),
        "rule_priority" in rows[0].table.columns,
        read_fare_stops(feed, network, rows),
        read_networks(feed, rows),
    )
    transfer_rules = _read_transfer_rules(feed, products, {row.get("leg_group_id") for row in rows})
    return FareProducts(read_price_lists(feed), leg_rules, _read_joins(feed), transfer_rules)


def _read_leg_rule(
    row: Row, products: Mapping[str, Row], timeframes: Mapping[str, Sequence[Timeframe] | None]
) -> LegRule:
    row.lookup("fare_product_id", products, "fare_products.txt")
    priority = row.whole("rule_priority", 0, _MOST, default=0)
    starts_in, ends_in = (
        row.lookup(column, timeframes, "timeframes.txt") if row.get(column) else ()
        for column in ("from_timeframe_group_id", "to_timeframe_group_id")
    )
    if starts_in is None or ends_in is None:
        return LegRule(None, priority=priority)
    is_transfer_only = row.is_set("transfer_only")  # a proposed column, which Boston uses
    product_id, group_id = row.get("fare_product_id"), row.get("leg_group_id")
    return LegRule(product_id, group_id, priority, starts_in, ends_in, is_transfer_only)


def _read_joins(feed: Feed) -> dict[tuple[str, str, str, str], bool]:
    joins: dict[tuple[str, str, str, str], bool] = {}
    for row in feed.rows("fare_leg_join_rules"):
        from_stop, to_stop = row.get("from_stop_id"), row.get("to_stop_id")
        stops = (from_stop, to_stop) if from_stop and to_stop else ("", "")
        key = row.get("from_network_id"), row.get("to_network_id"), *stops
        joins.setdefault(key, False)
        with feed.findings.warning_of_faults():
            for end in ("from", "to"):
                row.text(f"{end}_network_id")
                if from_stop or to_stop:
                    row.text(f"{end}_stop_id")
            joins[key] = True
    return joins


def _read_transfer_rules(
    feed: Feed, products: Mapping[str, Row], group_ids: set[str]
) -> TransferRules:
    rows = list(feed.rows("fare_transfer_rules"))
    columns = ("from_leg_group_id", "to_leg_group_id")
    warn_of_strays(feed, rows, columns, group_ids, "fare_leg_rules.txt")
    rules = defaultdict(list)
    for row in rows:
        rule = TransferRule(None)
        with feed.findings.warning_of_faults():
            rule = _read_transfer_rule(row, products)
        rules[row.get("from_leg_group_id"), row.get("to_leg_group_id")].append(rule)
    return TransferRules(dict(rules))


def _read_transfer_rule(row: Row, products: Mapping[str, Row]) -> TransferRule:
    if product_id := row.get("fare_product_id"):
        row.lookup("fare_product_id", products, "fare_products.txt")
    charge = Charge(row.whole("fare_transfer_type", min(Charge), max(Charge)))
    count = row.whole("transfer_count", _NO_LIMIT, _MOST, default=_NO_LIMIT)
    if count == 0:
        raise row.bad("transfer_count", "allows no transfer. Use 1 or more, or -1 for any number")
    most = inf if count == _NO_LIMIT else count
    if not row.get("duration_limit"):
        return TransferRule(product_id, charge, most)
    ends = _LIMIT_ENDS[row.whole("duration_limit_type", 0, len(_LIMIT_ENDS) - 1)]
    return TransferRule(product_id, charge, most, row.whole("duration_limit", 1, LONGEST_S), *ends)
