"""Long work says how far it has come. Only the command line listens."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass


@dataclass(eq=False)
class Task:
    description: str
    total: float | None
    done: float = 0.0

    def advance(self, amount: float = 1.0) -> None:
        self.done += amount


running: list[Task] = []
"""The tasks under way, the outermost first. A display reads it at its own pace, so reporting costs next to nothing."""
on_idle: list[Callable[[], None]] = []
"""Called when the last task ends, so that a display can leave the screen before results are printed."""


@contextmanager
def task(description: str, total: float | None = None) -> Iterator[Callable[..., None]]:
    """Gives the function to call after each step, with the amount done if that is not 1."""
    running.append(current := Task(description, total))
    try:
        yield current.advance
    finally:
        running.remove(current)
        if not running:
            for listener in on_idle:
                listener()
