"""What `crowding import` and the pictures say of lines without loads."""

import io

from PIL import Image, ImageColor

from bot.locales import translator
from bot.views.pictures.canvas import BAND_COLOURS, PAPER
from bot.views.pictures.crowding import network_picture
from bot.views.pictures.network_map import NO_DATA_COLOUR
from core.timetable.loads import Band
from tests.bot.cli.in_process import metrobot
from tests.core.crowding.town import write, write_network
from tests.timetables import TUESDAY, moment, recommender_of


def pixels_of(picture, colour):
    """How many have that colour, between the title and the legend."""
    body = picture.crop((0, 120, picture.width, picture.height - 70))
    counts = {found: count for count, found in body.getcolors(1 << 24)}
    return counts.get(ImageColor.getrgb(colour), 0)


def map_of(timetable):
    day = recommender_of(timetable).days.on(TUESDAY)
    return Image.open(io.BytesIO(network_picture(translator("en"), day, moment("08:00"))))


def test_lines_without_loads_are_named_and_drawn_grey(own_settings, monkeypatch, tmp_path):
    monkeypatch.setenv("METROBOT_NETWORK", str(write_network(tmp_path / "town")))
    write(tmp_path / "workday.csv", ["from,to,hour,load", "西山,公园,8,90", "公园,西山,8,10"])
    imported = metrobot("crowding", "import", "workday.csv", "--out", "mine.csv")
    assert "These lines got no loads: 2, 3." in imported.stdout

    def plot(*options):
        at = ("--at", "2026-12-23T08:15")
        return metrobot("crowding", "plot", *at, *options, METROBOT_LOADS="mine.csv")

    for options in ((), ("--line", "1")):
        assert plot(*options).returncode == 0
        with Image.open(tmp_path / "crowding.png") as picture:
            assert pixels_of(picture, BAND_COLOURS[Band.RED])
            assert pixels_of(picture, NO_DATA_COLOUR) > 1000
            assert not pixels_of(picture, BAND_COLOURS[Band.YELLOW])  # the average
    assert "Line 2 has no crowding data" in plot("--line", "2").stderr


def test_an_estimate_is_dashed():
    measured, estimated = (
        pixels_of(
            map_of(f"1: A 08:00 90%, B 08:05 \n 2: C 08:00 {load}, D 08:05"), BAND_COLOURS[Band.RED]
        )
        for load in ("90%", "")
    )
    assert 0.6 * measured < estimated < 0.9 * measured


def test_a_long_badge_stays_inside_the_picture():
    picture = map_of("MAINLINE: A 08:00 50%, B 08:05")
    for x in (0, picture.width - 1):
        edge = picture.crop((x, 0, x + 1, picture.height))
        assert edge.getcolors() == [(picture.height, ImageColor.getrgb(PAPER))]
