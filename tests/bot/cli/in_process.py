"""Runs a command in the tests' own process, which spares the seconds that Python takes to start."""

import io
import os
import sys
from contextlib import redirect_stderr, redirect_stdout
from subprocess import CompletedProcess
from unittest.mock import patch

import pytest

from bot.cli import main


def metrobot(*arguments, **settings):
    """As `tests.commands.metrobot`, without standard input. A traceback fails the test."""
    command = ["metrobot", *map(str, arguments)]
    stdout, stderr = io.TextIOWrapper(io.BytesIO(), "utf-8", write_through=True), io.StringIO()
    with (
        patch.dict(os.environ, {name: str(value) for name, value in settings.items()}),
        patch.object(sys, "argv", command),
        patch("gc.set_threshold"),
        redirect_stdout(stdout),
        redirect_stderr(stderr),
        pytest.raises(SystemExit) as ended,
    ):
        main()
    printed = stdout.buffer.getvalue().decode()
    return CompletedProcess(command, ended.value.code, printed, stderr.getvalue())
