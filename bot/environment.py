"""The environment and the .env file as people write them, and their likely slips."""

import os
import re
from collections.abc import Collection, Iterator
from difflib import get_close_matches
from pathlib import Path

from dotenv import dotenv_values
from dotenv.parser import parse_stream

PREFIX = "METROBOT_"
TOKEN = "TELEGRAM_BOT_TOKEN"
ENV_FILE = ".env"
_QUOTES = ('""', "''", "“”", "‘’")
# What Kubernetes sets by itself for a service named metrobot.
_KUBERNETES = re.compile(rf"{PREFIX}(?:\w+_)?(?:SERVICE_(?:HOST|PORT)\w*|PORT(?:_\d+_\w+)?)")


def misread_lines() -> Iterator[str]:
    """A sentence for each faulty line of .env, by number, since a line may hold a secret."""
    if not Path(ENV_FILE).is_file():
        return
    with Path(ENV_FILE).open(encoding="utf-8-sig") as file:
        bindings = list(parse_stream(file))
    for name, value, (text, first_line), is_unreadable in bindings:
        number = first_line + text.removesuffix(text.lstrip()).count("\n")
        if is_unreadable or (name and value is None and name not in os.environ):
            yield f".env, line {number} has no effect. Write it as NAME=value, and close any quote."
        elif name and name.upper().startswith(PREFIX) and re.search(r"[\a-\r]", value or ""):
            yield (
                f".env, line {number}: in double quotes, a backslash starts an escape such as \\n. "
                "Leave the quotes out, or use / in a path."
            )


def unknown_names(known: Collection[str]) -> list[str]:
    """A sentence for each variable that only looks like one of the `known`."""
    # Without the prefix, which alone would make any two names alike.
    by_stem = {name.removeprefix(PREFIX): name for name in known} | {"TOKEN": TOKEN}
    given, warnings = variables().keys(), []
    for name in sorted(given - set(known)):
        if _KUBERNETES.fullmatch(name):
            continue
        if name.startswith(PREFIX):
            stems = get_close_matches(name.removeprefix(PREFIX), by_stem, 1, 0.7)
            nearest = [by_stem[stem] for stem in stems]
        elif not (nearest := get_close_matches(name, set(known) - given, 1, 0.87)):
            continue  # another program's
        cure = f"Did you mean {nearest[0]}?" if nearest else "See docs/settings.md."
        warnings.append(f"{name} is not a setting, and has no effect. {cure}")
    return warnings


def variables() -> dict[str, str]:
    """Those of the .env file and the environment, by their names in capitals."""
    given = dotenv_values(ENV_FILE, encoding="utf-8-sig") | os.environ
    return {name.upper(): value for name, value in given.items() if value}


def unquoted(text: str) -> str:
    """Docker's --env-file and Windows' `set` leave quotes in a value."""
    text = text.strip()
    return text[1:-1].strip() if len(text) > 1 and text[0] + text[-1] in _QUOTES else text
