import gzip
import zipfile
from datetime import date
from pathlib import Path

import pytest

from core import InputError
from core.feeds import table
from core.feeds.cells import to_date, to_seconds
from core.feeds.source import MB, file_source, folder_sources
from core.feeds.table import as_text, open_table

CLEAN = "name,day,time,load\n莘庄,2026-12-21,07:30,0.5\n七宝,2026-12-01,24:10:00,1200\n"
MEANING = [("莘庄", date(2026, 12, 21), 27_000, 0.5), ("七宝", date(2026, 12, 1), 87_000, 1200)]


def read(content):
    Path("t.csv").write_bytes(content if isinstance(content, bytes) else content.encode())
    rows = open_table(file_source(Path("t.csv")), ("name", "day", "time", "load")).rows()
    return [
        (row.text("name"), row.date("day"), row.seconds("time"), row.real("load", 0, 9999))
        for row in rows
    ]


SAVED_AS = {
    "clean": CLEAN,
    **{
        encoding: CLEAN.encode(encoding)
        for encoding in ("utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "gbk")
    },
    "gzip": gzip.compress(CLEAN.encode()),
    "CRLF": CLEAN.replace("\n", "\r\n"),
    "CR": CLEAN.replace("\n", "\r"),
    "tabs": CLEAN.replace(",", "\t"),
    "semicolons and decimal commas": CLEAN.replace(",", ";").replace("0.5", "0,5"),
    "stray spaces": CLEAN.replace(",", " , "),
    "header case": CLEAN.replace("name,day", "Name,DAY"),
    "other order and extra columns": (
        "x,load,time,day,name\n,0.5,07:30,2026-12-21,莘庄\n1,1200,24:10,2026-12-01,七宝\n"
    ),
    "empty rows": CLEAN.replace("\n", "\n\n,,,\n"),
    "a title": "Loads, winter\n\n" + CLEAN,
    "American spreadsheet": (
        "name,day,time,load\n"
        "莘庄,12/21/2026,7:30:00 AM,.5\n"
        '七宝,12/1/2026,1/1/1900 12:10:00 AM,"1,200"\n'
    ),
    "European spreadsheet": (
        "name;day;time;load\n莘庄;21.12.2026;07:30:00;0,50\n七宝;01.12.2026;24:10:00;1200\n"
    ),
    "Chinese spreadsheet": (
        "name,day,time,load\n莘庄,2026/12/21,7:30,0.5\n七宝,2026年12月1日,1900/1/1 0:10,1200\n"
    ),
    "bare serials": "name,day,time,load\n莘庄,46377,0.3125,0.5\n七宝,46357,1.006944444,1200.0",
}


@pytest.mark.parametrize("way", SAVED_AS)
def test_a_file_as_people_save_it_reads_like_a_clean_one(way):
    assert read(SAVED_AS[way]) == MEANING


def test_western_accents_are_not_taken_for_chinese():
    assert (
        read(CLEAN.replace("莘庄", "Pantitlán").replace("七宝", "Tasqueña").encode("cp1252"))[0][0]
        == "Pantitlán"
    )


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (
            "name,day,time,load\nA,01/02/2026,07:30,1",
            "t.csv, row 2: day is '01/02/2026', which could be day or month first",
        ),
        (CLEAN.replace("07:30", "7h"), "t.csv, row 2: time is '7h', which is not a time"),
        (CLEAN.replace("1200", "NaN"), "t.csv, row 3: load is 'NaN', which is not a number"),
        (CLEAN.replace("莘庄", ""), "t.csv, row 2: name is empty"),
        (CLEAN.replace("time", "when"), "t.csv has no column named time"),
        ("", "t.csv has no column named name, day, time, load"),
        (bytes(range(128, 256)) * 9, "t.csv is not text"),
        (gzip.compress(CLEAN.encode())[:-20], "Cannot unpack t.csv"),
        ("x" * 2 * MB, "t.csv has a line over 1 MB"),
    ],
    ids=range(9),
)
def test_what_is_ambiguous_or_wrong_is_named_with_its_file_and_row(content, message):
    with pytest.raises(InputError) as raised:
        read(content)
    assert message in str(raised.value)


def test_rows_past_the_limit_are_refused(monkeypatch):
    monkeypatch.setattr(table, "MAX_ROWS", 2)
    with pytest.raises(InputError, match="more than 2 rows"):
        read(CLEAN)


def test_a_zip_bomb_is_refused_before_it_is_unpacked():
    with zipfile.ZipFile("bomb.zip", "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("stop_times.txt", b"0,0\n" * 10 * MB)
    with pytest.raises(InputError, match="unpacks to more than its limit"):
        folder_sources(Path("bomb.zip"))


def test_a_gzip_bomb_is_refused_as_it_is_unpacked():
    with pytest.raises(InputError, match="unpacks to more than its limit"):
        read(gzip.compress(b"name,day,time,load\n" + b"\n" * 40 * MB))


def test_a_formula_is_written_as_text_and_read_back_as_it_was():
    assert as_text("=1+1") == "'=1+1"
    assert read(CLEAN.replace("莘庄", as_text("=1+1")))[0][0] == "=1+1"


def test_the_forms_of_gtfs_are_read():
    assert (to_date("20261221"), to_seconds("6:05:00"), to_seconds("27:40:00")) == (
        date(2026, 12, 21),
        21_900,
        99_600,
    )


@pytest.mark.parametrize(("other", "meant"), [("0,5", 1200), ("7", 1200), ("0.5", 1.2)])
def test_between_semicolons_a_point_groups_thousands_unless_another_cell_denies_it(other, meant):
    rows = f"name;day;time;load\nA;2026-12-21;7:30;1.200\nB;2026-12-21;7:30;{other}"
    assert read(rows)[0][3] == meant


def test_parted_accents_hard_spaces_and_wide_digits_read_as_plain_ones():
    ((name, *_, load),) = read("name,day,time,load\nCafe\u0301\xa0Nord,2026-12-21,7:30,０．５")
    assert (name, load) == ("Café Nord", 0.5)
