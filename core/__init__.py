"""Crowding-aware metro routing. These names are the library; docs/library.md shows them in use."""

from core.city import load_network, load_recommender
from core.errors import InputError
from core.places.location import Location
from core.places.place_search import PlaceSearch
from core.places.station_search import StationSearch
from core.places.walks import locate, locate_place
from core.riders.weights import PRESETS, Weights
from core.routing.journey import Journey
from core.routing.preference import Preference
from core.routing.query import Query
from core.routing.recommender import Recommendation, Recommender

__all__ = [
    "PRESETS",
    "InputError",
    "Journey",
    "Location",
    "PlaceSearch",
    "Preference",
    "Query",
    "Recommendation",
    "Recommender",
    "StationSearch",
    "Weights",
    "load_network",
    "load_recommender",
    "locate",
    "locate_place",
]
