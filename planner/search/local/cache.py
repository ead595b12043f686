"""Where the compiled search is kept, and compiling it without holding up a solve."""

import contextlib
import hashlib
import logging
import os
import shutil
import subprocess
import sys
import tempfile
import time
from functools import cache
from importlib.util import find_spec
from pathlib import Path

import platformdirs

from planner.core.arrays import PRECISION
from planner.core.calendar import AN_INSTANT
from planner.search.steadiness import RESIZING_SHARE

_SOURCES = Path(__file__).parent
_NOT_COMPILED = ("annealer", "loading", "loading_days", "cache", "parameters", "rounds")
_CLAIM_SECONDS = 600  # a compilation that began longer ago has died or failed
_KEEP_SECONDS = 30 * 24 * 3600  # what other versions compiled
_WITHOUT = (
    "This solve began without the fast search, so it may have taken longer than usual or found a "
    "dearer plan."
)
NOT_READY = f"{_WITHOUT} That search was being compiled. It is ready about a minute later."
NOT_AVAILABLE = f"{_WITHOUT} That search needs the package numba and a writable cache folder."
FAILED = f"{_WITHOUT} Compiling it has failed. To see why, run: python -m planner.search.local"
REASONS = (NOT_READY, NOT_AVAILABLE, FAILED)
_log = logging.getLogger(__name__)


@cache
def folder() -> Path | None:
    """One for each version of the code and of Python; None without numba.

    It is the user's, since the package's own folder may be read-only. numba alone would not
    notice a change to a function that another file calls.
    """
    numba = find_spec("numba")
    if numba is None or numba.origin is None:
        return None
    code = [p.read_bytes() for p in sorted(_SOURCES.glob("*.py")) if p.stem not in _NOT_COMPILED]
    facts = code, str(_SOURCES), numba.origin, sys.version, PRECISION, AN_INSTANT, RESIZING_SHARE
    version = hashlib.sha256(repr(facts).encode()).hexdigest()
    for parent in _parents():
        with contextlib.suppress(OSError):
            (chosen := parent / f"search-{version[:16]}").mkdir(parents=True, exist_ok=True)
            if os.access(chosen, os.W_OK):
                return chosen
    return None


def _parents() -> list[Path]:
    own = os.environ.get("NUMBA_CACHE_DIR")
    parents = [Path(own or platformdirs.user_cache_dir("softdrink-planner", appauthor=False))]
    user = os.getuid() if hasattr(os, "getuid") else None
    spare = Path(tempfile.gettempdir(), f"softdrink-planner-{user}")
    with contextlib.suppress(OSError):
        if not os.access(parents[0], os.W_OK):
            spare.mkdir(mode=0o700, exist_ok=True)
        if user is None or spare.lstat().st_uid == user:  # compiled code is run, so only our own
            parents.append(spare)
    return parents


def is_ready() -> bool:
    """Whether the compiled files are as they were written. A damaged one could crash a solve."""
    if (chosen := folder()) is None:
        return False
    try:
        return (chosen / "ready").read_bytes() == _digest(chosen)
    except OSError:
        return False


def _compiled_files(chosen: Path) -> list[Path]:
    return sorted(chosen.rglob("*.nb[ic]"))


def _digest(chosen: Path) -> bytes:
    return hashlib.sha256(b"".join(map(Path.read_bytes, _compiled_files(chosen)))).digest()


def why_missing() -> str:
    """What a solve that has to do without the compiled search tells the user."""
    if (chosen := folder()) is None:
        return NOT_AVAILABLE
    return FAILED if (chosen / "failed").exists() else NOT_READY


def forget() -> None:
    """What is cached does not load, as after an update of numba or on another processor."""
    if chosen := folder():
        (chosen / "ready").unlink(missing_ok=True)


def compile_in_background() -> None:
    """The process outlives the solve that starts it, so that short solves get there too."""
    if is_ready() or not _claim():
        return
    _log.info("Compiling the local search in the background, into %s.", folder())
    subprocess.Popen(
        [sys.executable, "-c", _DETACH, sys.executable, "-m", __package__ or ""],
        cwd=_SOURCES.parents[2],  # finds this very package, installed or not
        stdin=subprocess.DEVNULL,
        stdout=subprocess.DEVNULL,
        stderr=subprocess.DEVNULL,
        start_new_session=True,
        creationflags=getattr(subprocess, "CREATE_NO_WINDOW", 0),
    ).wait()


# Through a process that ends at once, so that the caller has no child to wait for.
_DETACH = "import os, subprocess, sys; subprocess.Popen(sys.argv[1:]); os._exit(0)"


def _claim() -> bool:
    """Whether this process is the one to compile."""
    if (chosen := folder()) is None:
        return False
    claim = chosen / "compiling"
    with contextlib.suppress(OSError):
        if time.time() - claim.stat().st_mtime > _CLAIM_SECONDS:
            claim.unlink()
    try:
        claim.touch(exist_ok=False)
    except OSError:
        return False
    return True


def compile_now() -> None:
    """Unless it loads from the cache."""
    if (chosen := folder()) is None:
        return
    _claim()
    try:
        _compile_into(chosen)
    except Exception:
        (chosen / "failed").touch()
        raise
    (chosen / "failed").unlink(missing_ok=True)
    (chosen / "ready").write_bytes(_digest(chosen))
    (chosen / "compiling").unlink(missing_ok=True)
    for other in chosen.parent.glob("search-*"):
        with contextlib.suppress(OSError):
            if time.time() - other.stat().st_mtime > _KEEP_SECONDS:
                shutil.rmtree(other)


def _compile_into(chosen: Path) -> None:
    """Sound files stay, since they may hold the code for another processor."""
    from planner.search.local.annealer import warm_up

    is_damaged = (chosen / "ready").exists() and not is_ready()
    if not is_damaged:
        with contextlib.suppress(Exception):  # numba stumbles over a damaged file in many ways
            return warm_up()
    for file in _compiled_files(chosen):
        file.unlink(missing_ok=True)
    return warm_up()
