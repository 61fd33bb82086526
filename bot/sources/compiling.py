"""Reads new data in another process first, since compiling a feed takes seconds and much memory.

The compiled feed is left in the cache, from where the serving process loads it quickly.
"""

import asyncio
import json
import sys
from contextlib import suppress
from pathlib import Path

from core.city import CityFiles
from core.errors import InputError

_EXIT_BAD_INPUT = 2


async def compile_feed(files: CityFiles) -> None:
    """Raises InputError if they do not load."""
    process = await asyncio.create_subprocess_exec(
        *(sys.executable, "-P", "-m", __name__, json.dumps(files, default=str)),
        stdin=asyncio.subprocess.DEVNULL,
        stdout=asyncio.subprocess.PIPE,
        stderr=asyncio.subprocess.DEVNULL,
    )
    try:
        said, _ = await process.communicate()
    finally:
        with suppress(ProcessLookupError):
            process.kill()
        await process.wait()
    if process.returncode == _EXIT_BAD_INPUT and said:
        raise InputError(json.loads(said))
    if process.returncode:
        raise InputError(
            f"Reading it ended with code {process.returncode}. Check that there is memory to "
            "spare, and run `metrobot check`."
        )


def _main(argument: str) -> None:
    network, loads, route_types, overrides = json.loads(argument)
    network, loads, overrides = (text and Path(text) for text in (network, loads, overrides))
    try:
        CityFiles(network, loads, route_types, overrides).load()
    except (InputError, OSError) as error:
        print(json.dumps(str(error)))
        sys.exit(_EXIT_BAD_INPUT)


if __name__ == "__main__":
    _main(sys.argv[1])
