"""Exit statuses, printing and Ctrl-C."""

import os
import signal
import sys
import threading
from collections.abc import Callable, Iterator
from contextlib import AbstractContextManager, contextmanager, suppress

from planner.core.wording import one_line

SUCCESS = 0
FAILED = 1  # no plan, or one that breaks a rule
BAD_INPUT = 2


def tell(*messages: object) -> None:
    """A line each on standard error. Control characters in a name cannot steer the terminal."""
    for message in messages:
        print(one_line(message), file=sys.stderr, flush=True)


def show(*lines: str) -> None:
    print("\n".join(map(one_line, lines)), flush=True)


@contextmanager
def stop_on_ctrl_c() -> Iterator[Callable[[], bool]]:
    """Gives ``should_stop``. The first Ctrl-C keeps what is found so far; a second one breaks."""
    is_pressed = threading.Event()

    def pressed(*_: object) -> None:
        if is_pressed.is_set():
            raise KeyboardInterrupt
        is_pressed.set()

    with _on_ctrl_c(pressed):
        yield is_pressed.is_set


def ctrl_c_held() -> AbstractContextManager[None]:
    """While a result is saved and written. A Ctrl-C meant for the search would lose it."""

    def pressed(*_: object) -> None:
        with suppress(OSError):  # not print, which a signal may have interrupted
            os.write(2, b"One moment: the result is being written.\n")

    return _on_ctrl_c(pressed)


@contextmanager
def _on_ctrl_c(handler: Callable[..., None]) -> Iterator[None]:
    if threading.current_thread() is not threading.main_thread():
        yield
        return
    previous = signal.signal(signal.SIGINT, handler)
    try:
        yield
    finally:
        signal.signal(signal.SIGINT, previous)
