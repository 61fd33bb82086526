"""Names as locals write them: abbreviated, romanised, or with their word for a station."""

from dataclasses import replace

import pytest

from core import StationSearch
from tests.timetables import network_of


def search_of(*names, line="1"):
    calls = ", ".join(f"S{number} 08:{number:02}" for number in range(len(names) + 1))
    network = network_of(f"1: {calls}")
    stations = (
        replace(station, name=name)
        for station, name in zip(network.stations.values(), (*names, "Depot"), strict=True)
    )
    return StationSearch(network.revised(stations, [replace(network.lines["1"], name=line)]))


def found(typed, *names):
    return [station.name for station in search_of(*names).find(typed).stations]


@pytest.mark.parametrize(
    ("typed", "name"),
    [
        ("Lesnaya", "Лесная"),
        ("Lesnaja", "Лесная"),
        ("Ozyornaya", "Озёрная"),
        ("Schelkovskaia", "Щёлковская"),
        ("Ohotny Ryad", "Охотный Ряд"),
        ("Лесная", "Lesnaya"),
        ("Evangelismos", "Ευαγγελισμός"),
        ("Omonia", "Ομόνοια"),
        ("Sadat", "السادات"),
        ("El Maadi", "المعادي"),
        ("Rajiv Chowk", "राजीव चौक"),
        ("चांदनी चौक", "Chandni Chowk"),
        ("Shinjuku", "しんじゅく"),
        ("Tokyo", "とうきょう"),
        ("Nippori", "ニッポリ"),
        ("Kangnam", "강남"),
        ("Jongno 3-ga", "종로3가"),
        ("Euljiro", "을지로"),
        ("Muenchner Freiheit", "Münchner Freiheit"),
        ("GTB Nagar", "Guru Tegh Bahadur Nagar"),
        ("WTC", "World Trade Center"),
        ("Mlociny", "Młociny"),
    ],
)
def test_a_name_is_found_in_another_script_or_spelling(typed, name):
    assert found(typed, name, "Арбатская", "Harbour") == [name]


@pytest.mark.parametrize(
    ("short", "full"),
    [
        ("Mt Holly Sq", "Mount Holly Square"),
        ("Noida Sec -18", "Noida Sector 18"),
        ("St Mary's St", "Saint Marys Street"),
        ("Eng. Goulart", "Engenheiro Goulart"),
        ("Pça. da Árvore", "Praça Árvore"),
        ("Com. Ermelino", "Comendador Ermelino"),
        ("Friedrichstr.", "Friedrichstraße"),
        ("Köln Hbf", "Köln Hauptbahnhof"),
        ("Пр-т Мира", "Проспект Мира"),
        ("5 Av", "Fifth Avenue"),
        ("Phase 1", "Phase-I"),
    ],
)
def test_an_abbreviation_is_understood_both_ways(short, full):
    assert (found(short, full), found(full, short)) == ([full], [short])


@pytest.mark.parametrize(
    ("typed", "name"),
    [
        ("estação Sé", "Sé"),
        ("gare de Bercy", "Bercy"),
        ("Bahnhof Zoo", "Zoo"),
        ("станция метро Сокол", "Сокол"),
        ("新宿駅", "新宿"),
        ("강남역", "강남"),
        ("Luz", "Estação Luz"),
    ],
)
def test_the_word_for_a_station_is_optional(typed, name):
    assert [station.name for station in search_of(name).named(typed)] == [name]


@pytest.mark.parametrize(
    ("typed", "name"),
    [
        ("Dwarka Sector 25", "Dwarka Sector - 21"),
        ("Dwarka Sector 2", "Dwarka Sector - 21"),
        ("Pedro I", "Pedro II"),
        ("Pedro III", "Pedro II"),
        ("Avenue I", "1 Av"),
        ("Jongno 5-ga", "종로3가"),
    ],
)
def test_another_number_is_another_station(typed, name):
    assert found(typed, name) == []


@pytest.mark.parametrize(
    ("typed", "name"),
    [
        ("linha 4", "METRÔ L4"),
        ("linha 7", "CPTM L07"),
        ("línea 3", "3"),
        ("line A", "A"),
        ("line aqua", "Aqua Line"),
        ("2호선", "2"),
        ("yellow line", "Yellow"),
        ("linha amarela", "Linha 4 - Amarela"),
        ("红线", "Red Line"),
        ("紅色線", "Red"),
    ],
)
def test_a_line_is_found_in_the_riders_language(typed, name):
    assert search_of("Ash", line=name).line(typed).name == name
