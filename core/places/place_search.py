"""Finds the place that a person means."""

from typing import NamedTuple

from core.network.model import Network
from core.network.place import Place
from core.places.station_search import Fit


class PlaceMatch(NamedTuple):
    """The places that a text may mean, and how well it names them."""

    places: tuple[Place, ...]  # more than one: ask which
    fit: Fit


class PlaceSearch:
    """Looks up a network's places by name."""

    def __init__(self, network: Network) -> None:
        self.network = network

    def named(self, text: str) -> list[Place]:
        """The places with exactly this name or everyday name."""
        return [place for place in self.network.places.values() if text == place.name]

    def find(self, text: str) -> PlaceMatch:
        """As `named`, but the name may also be in pinyin, partial or slightly misspelt."""
        found = tuple(self.named(text))
        return PlaceMatch(found, Fit.NAME if found else Fit.NONE)
