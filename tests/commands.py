"""Runs the command line as a user would."""

import os
import subprocess
import sys


def metrobot(*arguments, stdin="", **settings):
    """`settings` are environment variables."""
    return subprocess.run(
        [sys.executable, "-m", "bot", *map(str, arguments)],
        input=stdin,
        env=os.environ | {name: str(value) for name, value in settings.items()},
        capture_output=True,
        text=True,
        timeout=300,
        check=False,
    )
