"""Reads translations.txt: the names of stops and routes, and headsigns, in other languages."""

from collections import defaultdict
from collections.abc import Iterable, Mapping
from typing import TypeAlias

from core.feeds.cells import plain_id
from core.feeds.gtfs.feed import Feed
from core.feeds.gtfs.runs import FeedTrip

_ByLanguage: TypeAlias = dict[str, str]
_ANY_FIELD = ""  # before 2020, a row had only the text itself, as trans_id
_SIMPLIFIED_CHINESE = ("zh", "zh-hans", "zh-cn")


class Translations:
    """A row names a record by its id, or every record with some text. The id comes first.

    The two are kept apart, because one stop's id may be another's name.
    """

    def __init__(self, feed: Feed) -> None:
        self._by_id: dict[tuple[str, str, str], _ByLanguage] = defaultdict(dict)
        self._by_text: dict[tuple[str, str], _ByLanguage] = defaultdict(dict)
        for row in feed.rows("translations"):
            field = row.get("field_name")
            if record_id := row.get("record_id"):
                names = self._by_id[field, _id(record_id), plain_id(row.get("record_sub_id"))]
            else:
                names = self._by_text[field, row.get("field_value") or row.get("trans_id")]
            tag = (row.get("language") or row.get("lang")).lower().replace("_", "-")
            if row.get("translation") and (tag[:2] not in names or tag in _SIMPLIFIED_CHINESE):
                names[tag[:2]] = row.get("translation")

    def of(self, field: str, record_id: str, text: str, sub_id: str = "") -> _ByLanguage:
        """The translations of a record's field, which holds `text`."""
        return {
            **self._by_text.get((_ANY_FIELD, text), {}),
            **self._by_text.get((field, text), {}),
            **self._by_id.get((field, _id(record_id), sub_id), {}),
        }

    def headsigns(self, trips: Iterable[FeedTrip]) -> Mapping[str, _ByLanguage]:
        """The translations of each headsign that has any, by its text."""
        if not (self._by_id or self._by_text):
            return {}
        signs: dict[str, _ByLanguage] = defaultdict(dict)
        for trip in trips:
            signs[trip.headsign] |= self.of("trip_headsign", trip.id, trip.headsign)
            for call in trip.calls:
                if sign := call.headsign:
                    signs[sign] |= self.of("stop_headsign", trip.id, sign, str(call.sequence))
        return {sign: names for sign, names in signs.items() if sign and names}


def _id(text: str) -> str:
    return text.removesuffix(".0")  # as a spreadsheet may save a number
