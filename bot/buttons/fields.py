"""Stations, lines, times, terms and weights, as parts of a button's data."""

import base64
import hashlib
from collections.abc import Sequence
from datetime import datetime
from functools import cache

from bot.buttons.actions import StaleButtonError
from core.network.caching import cached_on_first
from core.network.infrastructure import Line, Station
from core.network.model import Network
from core.network.place import Place
from core.riders.weights import DEFAULT_WEIGHTS, PRESETS, Terms, Weights

CODE_CHARS = 6
# The presets on buttons from before gamma, by w1, alpha and beta. Of those from before delta,
# only `fastest` lacks the default.
_EARLIER_PRESETS: dict[tuple[float, ...], str] = {
    (1, 1, 2): "fastest",
    (0.6, 1.2, 1.5): "balanced",
    (0.4, 2, 2): "comfort",
    (1, 2, 2): "direct",
    (1, 1, 2, 0): "fastest",
}
_LATEST_TIME = 4_000_000_000
_MOST_PREMIUM = 10**9  # in hundredths


def code(place: Station | Line | Place) -> str:
    """A hash of its id, which may be of any length."""
    return _place_code(f"{type(place).__name__} {place.id}")


def short_hash(text: str) -> str:
    """CODE_CHARS characters that stand for the text."""
    return base64.urlsafe_b64encode(hashlib.sha256(text.encode()).digest())[:CODE_CHARS].decode()


_place_code = cache(short_hash)


@cached_on_first()
def _by_code(network: Network) -> dict[str, Station | Line | Place]:
    kinds = network.stations, network.lines, network.places
    former: dict[str, Station | Line | Place] = {
        _place_code(f"Line {line_id}"): network.lines[line_id]
        for line in network.lines.values()
        for line_id in line.ids
    }
    return former | {code(named): named for by_id in kinds for named in by_id.values()}


def station_or_line_of(text: str, network: Network) -> Station | Line:
    """The station or line with that code. Like the other readers, it raises StaleButtonError."""
    if not isinstance(found := _by_code(network).get(text), Station | Line):
        raise StaleButtonError
    return found


def named_end_of(text: str, network: Network) -> Station | Place:
    """The station or place with that code."""
    if not isinstance(found := _by_code(network).get(text), Station | Place):
        raise StaleButtonError
    return found


def station_of(text: str, network: Network) -> Station:
    """The station with that code."""
    if not isinstance(station := _by_code(network).get(text), Station):
        raise StaleButtonError
    return station


def number_of(text: str, least: int, most: int, base: int = 10) -> int:
    """A whole number within those limits."""
    try:
        number = int(text, base)
    except ValueError:
        raise StaleButtonError from None
    if not least <= number <= most:
        raise StaleButtonError
    return number


def pack_time(moment: datetime | None) -> str:
    """Unix seconds in hexadecimal, or nothing."""
    return f"{int(moment.timestamp()):x}" if moment else ""


def unpack_time(text: str, network: Network) -> datetime | None:
    """In the network's zone."""
    return (
        datetime.fromtimestamp(number_of(text, 0, _LATEST_TIME, 16), network.timezone)
        if text
        else None
    )


def pack_terms(terms: Terms) -> str:
    """Minutes are in tenths. A premium is in hundredths. The last two are left off where 0."""
    minutes = terms.travelling_min, terms.transferring_min, terms.load_minutes
    rare = [round(100 * terms.premium), terms.inferred_walks]
    while rare and not rare[-1]:
        rare.pop()
    numbers = [*(round(10 * value) for value in minutes), terms.transfers, *rare]
    return ",".join(map(str, numbers))


def unpack_terms(text: str) -> Terms:
    """A button from before gamma has no count of transfers, which reads as none."""
    if text.count(",") not in (2, 3, 4, 5):
        raise StaleButtonError
    *parts, premium, inferred_walks = [*text.split(","), "0", "0", "0"][:6]
    travelling, transferring, load_minutes, transfers = (number_of(n, 0, 9999) for n in parts)
    return Terms(
        travelling / 10,
        transferring / 10,
        load_minutes / 10,
        transfers,
        number_of(premium, 0, _MOST_PREMIUM) / 100,
        number_of(inferred_walks, 0, transfers),
    )


def pack_weights(weights: Weights) -> list[str]:
    """w2 is left out, since it follows from w1."""
    numbers = weights.w1, weights.alpha, weights.beta, weights.gamma, weights.delta
    return [f"{n:g}" for n in numbers]


def unpack_weights(parts: Sequence[str]) -> Weights:
    """A button from before gamma or delta means its preset or, like stored weights, the default."""
    try:
        numbers = tuple(map(float, parts))
        if preset := _EARLIER_PRESETS.get(numbers):
            return PRESETS[preset]
        defaults = DEFAULT_WEIGHTS.gamma, DEFAULT_WEIGHTS.delta
        w1, alpha, beta, gamma, delta = *numbers, *defaults[len(numbers) - 3 :]
        return Weights(w1, round(1 - w1, 9), alpha, beta, gamma, delta)
    except ValueError:
        raise StaleButtonError from None
