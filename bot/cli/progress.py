"""Progress bars, on standard error."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager


@contextmanager
def progress_bars() -> Iterator[Callable[[str, float], None]]:
    """Yields a function that takes a task's name and a further share of it that is done."""
    from rich.console import Console
    from rich.progress import Progress, TaskID

    console = Console(stderr=True)
    tasks: dict[str, TaskID] = {}
    with Progress(console=console, disable=not console.is_terminal) as bars:

        def advance(name: str, share: float) -> None:
            if name not in tasks:
                tasks[name] = bars.add_task(name, total=1)
            task = bars.tasks[tasks[name]]
            tenths = int(task.completed * 10 + 1e-6)
            bars.advance(task.id, share)
            # A log file gets a line for each tenth instead of a bar.
            if not console.is_terminal and tenths < int(task.completed * 10 + 1e-6) <= 10:
                console.print(f"{name}: {task.percentage:.0f}%", highlight=False)

        yield advance
