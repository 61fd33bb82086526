"""Somewhere that people travel to, other than a station."""

from collections.abc import Mapping
from dataclasses import dataclass, field


@dataclass(frozen=True, eq=False, repr=False)
class Place:
    """A sight, a hospital, a campus and so on. Each campus or branch is a place of its own."""

    id: str
    name: str
    position: tuple[float, float]  # WGS-84 latitude, longitude
    translations: Mapping[str, str] = field(default_factory=dict)  # by language code
    aliases: tuple[str, ...] = ()  # everyday names, which several campuses may share
    kind: str = ""

    def __repr__(self) -> str:
        return f"<Place {self.id}>"
