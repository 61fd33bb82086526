"""Reads the cells that both versions of fares have."""

from collections.abc import Collection
from decimal import Decimal

from babel.numbers import get_currency_precision, is_currency

from core.feeds.gtfs.feed import Feed
from core.feeds.table import Row
from core.network.fare import Fare

LONGEST_S = 2**31  # for a limit on the time between legs
_DEAREST = 10**9


def read_price(row: Row, amount_column: str, currency_column: str, *, signed: bool = False) -> Fare:
    """An amount, with at least as many decimals as its currency has."""
    currency = row.text(currency_column).upper()
    if not is_currency(currency):
        raise row.bad(currency_column, "is not a currency code, such as USD")
    amount = Decimal(str(row.real(amount_column, -_DEAREST if signed else 0, _DEAREST)))
    rounded = round(amount, get_currency_precision(currency))
    return Fare(rounded if rounded == amount else amount, currency)


def warn_of_strays(
    feed: Feed, rows: Collection[Row], columns: Collection[str], known: Collection[str], file: str
) -> bool:
    """Warn, once for each, of the ids in these columns that `file` lacks. True if there are any."""
    strays: dict[str, str] = {}
    for row in rows:
        for column in columns:
            if (name := row.get(column)) and name not in known and name not in strays:
                strays[name] = str(row.bad(column, f"is not in {file}. Add it there or correct it"))
    feed.findings.warnings.extend(strays.values())
    return bool(strays)
