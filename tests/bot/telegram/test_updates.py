import pytest

from bot.app import COMMANDS
from bot.telegram.updates import Typed, spaced


def read(text):
    return Typed.of(spaced(text, COMMANDS, "metro_bot"))


@pytest.mark.parametrize("name", ["", "@metro_bot", "@Metro_Bot"])
@pytest.mark.parametrize("rest", ["七宝到徐家汇", "9号线", "Qibao to Xujiahui", ""])
def test_every_command_is_read_without_a_space_after_it(name, rest):
    for command in COMMANDS:
        assert read(f"/{command}{name}{rest}") == (command, name[1:], rest)


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("\N{FULLWIDTH SOLIDUS}last七宝", ("last", "", "七宝")),
        ("/last七宝到徐家汇@metro_bot", ("last", "", "七宝到徐家汇")),
        ("/routes A", ("routes", "", "A")),
        ("/help2@other_bot", ("help2", "other_bot", "")),
        ("/help@metro_bot2_bot", ("help", "metro_bot2_bot", "")),
    ],
)
def test_slips_are_forgiven_and_other_commands_are_left_alone(text, expected):
    assert read(text) == expected
