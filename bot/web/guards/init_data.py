"""Checks initData, the statement of who has opened a Mini App, which Telegram signs.

Whoever holds one can act as that rider until it is stale, so it is never logged or quoted.
"""

import hmac
import json
from typing import NamedTuple
from urllib.parse import parse_qsl

MAX_AGE_S = 3600
_CLOCK_SKEW_S = 60
_MOST_FIELDS = 50
_USER_IDS = range(1, 2**63)


class Rider(NamedTuple):
    """The person whom Telegram vouches for."""

    user_id: int
    language_code: str | None


class InvalidInitDataError(Exception):
    """Telegram did not sign it for this bot, or it names nobody."""


class StaleInitDataError(Exception):
    """It is signed, but too long ago, or in the future."""


def verified_rider(init_data: str, token: str, now: float) -> Rider:
    """Raises one of the two errors unless it is signed for the token's bot, and fresh."""
    try:
        fields = _signed_fields(init_data, token)
        signed_at, user = int(fields["auth_date"]), json.loads(fields["user"])
        user_id, language = user["id"], user.get("language_code")
    except (ValueError, KeyError, TypeError):
        raise InvalidInitDataError from None
    if type(user_id) is not int or user_id not in _USER_IDS:
        raise InvalidInitDataError
    if not now - MAX_AGE_S <= signed_at <= now + _CLOCK_SKEW_S:
        raise StaleInitDataError
    return Rider(user_id, language if isinstance(language, str) else None)


def _signed_fields(init_data: str, token: str) -> dict[str, str]:
    pairs = parse_qsl(
        init_data, keep_blank_values=True, errors="strict", max_num_fields=_MOST_FIELDS
    )
    fields = dict(pairs)
    if len(fields) < len(pairs):  # which of the two was signed?
        raise InvalidInitDataError
    given = fields.pop("hash")
    text = "\n".join(f"{name}={value}" for name, value in sorted(fields.items()))
    key = hmac.digest(b"WebAppData", token.encode(), "sha256")
    expected = hmac.digest(key, text.encode(), "sha256").hex()
    if not hmac.compare_digest(given.encode(), expected.encode()):
        raise InvalidInitDataError
    return fields
