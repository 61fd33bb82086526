"""Reads an adult's single fares from fare_products.txt, for each fare medium."""

import re
from collections import defaultdict

from core.fares.published.transfer_rules import PriceList
from core.feeds.gtfs.fares.cells import read_price
from core.feeds.gtfs.feed import Feed
from core.feeds.table import Row
from core.network.fare import Fare

# GTFS has no field that marks a pass, and many feeds have no rider categories. Names tell.
_CONCESSION = re.compile(
    r"\b(child|children|kids?|youths?|junior|students?|seniors?|elderly|disabled|disability"
    r"|reduced|concessions?|concessionary|low income|medicare|veterans?|military"
    r"|enfants?|jeunes?|[ée]tudiants?|a[îi]n[ée]s?|r[ée]duit|niños?|estudiantes?|reducid[ao]"
    r"|kinder|ermäßigt)\b|儿童|学生|老年|敬老"
)
_PASS = re.compile(
    r"\b(daily|weekly|monthly|annual|yearly|season|round ?trip|return|carnet"
    r"|(day|week|weekend|month|year) ?(pass|cap)|(day|week|month|year) ticket"
    r"|\d+ ?days?|(24|48|72) ?(h|hours?)|([2-9]|\d\d) (rides?|trips?|passages)"
    r"|mensuel|mensuelle|hebdo|mensual|tageskarte|monatskarte)\b|[日周月年]票"
)
_ADULT = re.compile(r"\b(adult[eos]?|regular|standard|general|full)\b|成人")


def read_price_lists(feed: Feed) -> list[PriceList]:
    """Media with equal prices share a list. In each, the product None stands for a spoiled rule."""
    media = {row.get("fare_media_id"): row for row in feed.rows("fare_media")}
    adults, categories = _adult_categories(feed)
    by_medium: dict[str, dict[str | None, Fare | None]] = defaultdict(dict)
    # An adult's own price comes last, to replace the price for anyone.
    rows = sorted(feed.rows("fare_products"), key=lambda row: bool(row.get("rider_category_id")))
    seen: dict[tuple[str, str, str], Fare | None] = {}
    for row in rows:
        product_id, medium_id = row.get("fare_product_id"), row.get("fare_media_id")
        category_id, price = row.get("rider_category_id"), None
        key = product_id, medium_id, category_id
        with feed.findings.warning_of_faults():
            row.text("fare_product_id")
            if category_id:
                row.lookup("rider_category_id", categories, "rider_categories.txt")
            read = read_price(row, "amount", "currency", signed=True)
            if seen.setdefault(key, read) != read:
                raise row.bad("fare_product_id", "has another amount on an earlier row. Keep one")
            price = read
        name = _words(row, "fare_product")
        if category_id in categories:
            is_adult = category_id in adults
        else:
            medium = _words(media[medium_id], "fare_media") if medium_id in media else ""
            is_adult = all(_may_be_adult(text) for text in (name, medium, category_id.lower()))
        if product_id and is_adult and not _PASS.search(name):
            by_medium[medium_id][product_id] = price

    with_any = {None: None, **by_medium.pop("", {})}
    lists: list[PriceList] = []
    for prices in (with_any, *by_medium.values()):
        if (whole := with_any | prices) not in lists:
            lists.append(whole)
    return lists


def _adult_categories(feed: Feed) -> tuple[set[str], dict[str, Row]]:
    """The ids of the default categories, or else of those named for adults; and all by id."""
    rows = {row.get("rider_category_id"): row for row in feed.rows("rider_categories")}
    rows.pop("", None)
    defaults = {name for name, row in rows.items() if row.is_set("is_default_fare_category")}
    named = {name for name, row in rows.items() if _names_adults(_words(row, "rider_category"))}
    return defaults or named, rows


def _names_adults(text: str) -> bool:
    return bool(_ADULT.search(text)) and not _CONCESSION.search(text)


def _may_be_adult(text: str) -> bool:
    return "adult" in text or not _CONCESSION.search(text)


def _words(row: Row, kind: str) -> str:
    """The row's id and name, in lower case with spaces between the words."""
    texts = (re.sub(r"[\W_]+", " ", row.get(f"{kind}_{column}")) for column in ("id", "name"))
    return " / ".join(texts).lower()
