"""What a journey costs."""

from decimal import Decimal

from babel.numbers import format_currency

from bot.locales import Html, Translator, escape, join
from bot.views import words
from core.network.fare import Fare
from core.routing.journey import Journey


def money(t: Translator, amount: Decimal, currency: str) -> Html:
    """A whole amount has no decimals: "¥5", "$2.50"."""
    if currency == "CNY":  # Babel writes CN¥, which no ticket does
        return t("¥{amount}", amount=f"{amount.normalize():f}")
    if amount % 1:
        return escape(format_currency(amount, currency, locale=t.language))
    return escape(format_currency(amount, currency, "¤#,##0", t.language, currency_digits=False))


def price(t: Translator, fare: Fare) -> Html:
    """The amount, with "about" if it could be a band more or less."""
    amount = money(t, fare.amount, fare.currency)
    return t("about {amount}", amount=amount) if fare.is_estimate else amount


def fare_note(t: Translator, journey: Journey) -> Html | None:
    """The fare, and each line that makes it more than the ordinary one. None if it is unknown."""
    if not (fare := journey.fare):
        return None
    parts = [
        t(
            "{amount} for the {line}",
            amount=money(t, fare.tickets[line.id], fare.currency),
            line=words.line_name(t, line),
        )
        if line.id in fare.tickets
        else t("a premium for {line}", line=words.line_name(t, line))
        for line in journey.premium_lines
    ]
    if not parts:
        return t("Fare: {price}", price=price(t, fare))
    if list(fare.tickets.values()) == [fare.amount]:
        line = words.line_name(t, journey.legs[0].line)
        return t("Fare: {price}, the {line}'s own ticket", price=price(t, fare), line=line)
    return t("Fare: {price}, including {parts}", price=price(t, fare), parts=join(t(", "), parts))


def other_price(t: Translator, other: Journey, shown: Journey) -> Html | None:
    """The fare of `other`, unless it is the same as that of `shown`."""
    if other.fare and not (shown.fare and shown.fare.amount == other.fare.amount):
        return price(t, other.fare)
    return None
