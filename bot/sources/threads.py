"""Slow work, kept away from the threads that riders' searches run in."""

import asyncio
import threading
from collections.abc import Callable
from concurrent.futures import Future
from typing import TypeVar

Result = TypeVar("Result")


def in_own_thread(work: Callable[[], Result]) -> Future[Result]:
    """Starts it. The process does not wait for it on exit.

    So it is not for work in a C++ library, which aborts the process if its thread is ended.
    """
    outcome: Future[Result] = Future()
    outcome.set_running_or_notify_cancel()

    def run() -> None:
        try:
            outcome.set_result(work())
        except BaseException as error:
            outcome.set_exception(error)

    threading.Thread(target=run, daemon=True).start()
    return outcome


async def apart(work: Callable[[], Result]) -> Result:
    """As `asyncio.to_thread`, but in a thread of its own."""
    return await asyncio.wrap_future(in_own_thread(work))
