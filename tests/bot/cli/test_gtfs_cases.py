"""Tiny feeds that each once got a wrong answer. They lie beside the public data."""

import json
import shutil
from pathlib import Path

import pytest
from typer.testing import CliRunner

from bot.cli import app
from core import InputError
from tests.public_data import PUBLIC_DATA

_FILE = PUBLIC_DATA and PUBLIC_DATA.parent / "inputs" / "gtfs-cases.json"
CASES = json.loads(_FILE.read_text(encoding="utf-8")) if _FILE and _FILE.is_file() else []


def feed_of(case):
    folder = Path("feed").resolve()
    folder.mkdir()
    for name, text in case["files"].items():
        (folder / name).write_text(text, encoding="utf-8")
    if not case.get("pack"):
        return folder
    for name in ("rail", "bus"):
        shutil.make_archive(f"zips/{name}", "zip", folder)
    return shutil.make_archive("packed", "zip", "zips")


def output_of(query):
    arguments = ["check"] if "check" in query else ["chat", "--lang", "en"]
    if "origin" in query:
        arguments = ["route", query["origin"], query["destination"], "--at", query["at"], "--json"]
        arguments += ["--preset", query.get("preset", "fastest")]
    result = CliRunner().invoke(app, arguments, input="\n".join(query.get("chat", [])))
    if isinstance(result.exception, InputError):
        return str(result.exception)
    assert isinstance(result.exception, SystemExit | None), result.exception
    assert result.stdout
    return result.stdout


def meets(output, expected):
    answer = json.loads(output) if output.startswith("{") else {}
    route = next(iter(answer.get("routes", [])), {})
    checks = {
        "any": lambda options: any(meets(output, option) for option in options),
        "contains": lambda text: text in output,
        "lacks": lambda text: text not in output,
        "status": lambda status: answer.get("status") == status,
        "arrival": lambda clock: f"T{clock}" in route.get("arrival", ""),
        "transfers": lambda count: route.get("transfers") == count,
    }
    return all(checks[name](value) for name, value in expected.items())


@pytest.mark.parametrize("case", CASES, ids=[case["name"] for case in CASES])
def test_a_tiny_feed_gets_its_answer(case, monkeypatch):
    monkeypatch.setenv("METROBOT_NETWORK", str(feed_of(case)))
    output = output_of(case["query"])
    assert meets(output, case["expect"]), output
