"""What a station has besides its platforms."""

import re
from collections.abc import Mapping
from typing import NamedTuple


class Exit(NamedTuple):
    """A way between a station and the street."""

    name: str  # as on the signs, without the word for "exit": "3", "12A", "North"
    position: tuple[float, float] | None = None  # WGS-84 latitude, longitude
    streets: Mapping[str, str] = {}  # where it comes out, by language code
    is_step_free: bool | None = None  # None: not known

    @property
    def is_numbered(self) -> bool:
        """Whether the name is a code such as "3", "12A" or "B2", rather than words."""
        return bool(re.fullmatch(r"[A-Za-z]?\d{0,3}(-?[A-Za-z\d])?", self.name))


class Facilities(NamedTuple):
    """One station's. An empty list means that none is known, not that there is none."""

    exits: tuple[Exit, ...] = ()
