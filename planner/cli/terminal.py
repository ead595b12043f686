"""Exit statuses, printing and Ctrl-C."""

import signal
import sys
import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager

from planner.core.wording import one_line

SUCCESS = 0
FAILED = 1  # no plan, or one that breaks a rule
BAD_INPUT = 2


def tell(message: object) -> None:
    """One line on standard error. Control characters in a name cannot steer the terminal."""
    print(one_line(message), file=sys.stderr, flush=True)


def show(*lines: str) -> None:
    print("\n".join(map(one_line, lines)))


@contextmanager
def stop_on_ctrl_c() -> Iterator[Callable[[], bool]]:
    """Gives ``should_stop``. The first Ctrl-C keeps what is found so far; a second one breaks."""
    is_pressed = threading.Event()
    if threading.current_thread() is not threading.main_thread():
        yield is_pressed.is_set
        return

    def pressed(*_: object) -> None:
        is_pressed.set()
        signal.signal(signal.SIGINT, previous)

    previous = signal.signal(signal.SIGINT, pressed)
    try:
        yield is_pressed.is_set
    finally:
        signal.signal(signal.SIGINT, previous)
