import pytest

from bot.parsing.finder import Finder
from core import StationSearch
from core.places.endpoint_search import EndpointSearch


@pytest.fixture(scope="package")
def finder(shanghai):
    return Finder(EndpointSearch(StationSearch(shanghai.network)))
