"""Start the planner from a checkout. Installs what it needs into .venv, the first time only.

python run.py             start the dashboard; takes the options of `planner serve`
python run.py test        run the tests; takes pytest's options
python run.py install     only install, with the tools for tests, lint and types
python run.py solve ...   any other command of `planner`
"""

from __future__ import annotations

import hashlib
import os
import shutil
import signal
import subprocess
import sys
from pathlib import Path

ROOT = Path(__file__).resolve().parent
ENVIRONMENT = ROOT / ".venv"
PYTHON = str(ENVIRONMENT / ("Scripts/python.exe" if os.name == "nt" else "bin/python"))
OLDEST_PYTHON = (3, 11)

_BROWSER_COMMANDS = ("chromium", "chromium-browser", "google-chrome", "chrome", "microsoft-edge")
_BROWSER_PLACES = (
    "/Applications/Google Chrome.app/Contents/MacOS/Google Chrome",
    "/Applications/Microsoft Edge.app/Contents/MacOS/Microsoft Edge",
    r"${ProgramFiles}\Google\Chrome\Application\chrome.exe",
    r"${LocalAppData}\Google\Chrome\Application\chrome.exe",
    r"${ProgramFiles(x86)}\Microsoft\Edge\Application\msedge.exe",
)


def main(arguments: list[str]) -> int:
    if sys.version_info < OLDEST_PYTHON:
        needed = ".".join(map(str, OLDEST_PYTHON))
        sys.exit(f"The planner needs Python {needed} or newer; this is {sys.version.split()[0]}.")
    command = arguments[0] if arguments else "serve"
    if command in ("-h", "--help"):
        print(__doc__)
        return 0
    install(with_tools=command in ("test", "install"))
    if command == "install":
        return 0
    if command == "test":
        provide_browser()
        os.chdir(ROOT)
        return hand_over("pytest", *arguments[1:])
    is_serve_implied = not arguments or (command.startswith("-") and command != "--version")
    return hand_over("planner", *["serve"] * is_serve_implied, *arguments)


def install(with_tools: bool) -> None:
    """Again only after the dependencies change, the checkout moves or an install breaks off."""
    recipe = b"".join((ROOT / name).read_bytes() for name in ("requirements.txt", "pyproject.toml"))
    digest = hashlib.sha256(recipe + os.fsencode(ROOT)).hexdigest()
    stamp = ENVIRONMENT / "installed.txt"
    installed = stamp.read_text(encoding="utf-8") if stamp.exists() else ""
    wanted = f"{digest} with tools" if with_tools else digest
    if installed.startswith(wanted) and Path(PYTHON).exists():
        return
    print(f"Installing into {ENVIRONMENT}. This takes a minute or two, once.", file=sys.stderr)
    if not Path(PYTHON).exists() or not succeeds(PYTHON, "-c", "import pip"):
        make_environment = (sys.executable, "-m", "venv", "--clear", str(ENVIRONMENT))
        if not succeeds(*make_environment):
            sys.exit("Python could not make .venv. On Debian or Ubuntu, install python3-venv.")
    pip = (PYTHON, "-m", "pip", "install", "--quiet", "--disable-pip-version-check")
    if not succeeds(*pip, "--editable", ".[dev]" if with_tools else "."):
        sys.exit("The install failed. Check the message above and the network, then try again.")
    stamp.write_text(wanted, encoding="utf-8")


def provide_browser() -> None:
    """The browser tests use PLANNER_CHROMIUM, else a Chrome or Edge, else Playwright's own."""
    if os.environ.get("PLANNER_CHROMIUM"):
        return
    candidates = (*_BROWSER_COMMANDS, *map(os.path.expandvars, _BROWSER_PLACES))
    if found := next(filter(None, map(shutil.which, candidates)), None):
        os.environ["PLANNER_CHROMIUM"] = found
    elif not succeeds(PYTHON, "-m", "playwright", "install", "chromium"):
        print(
            "There is no browser, so the browser tests will fail. Install Chromium, Chrome or "
            "Edge, or set PLANNER_CHROMIUM to its program file.",
            file=sys.stderr,
        )


def succeeds(*command: str) -> bool:
    """Its output goes to standard error, which leaves standard output to the planner's JSON."""
    return subprocess.call(command, cwd=ROOT, stdout=sys.stderr) == 0


def hand_over(module: str, *arguments: str) -> int:
    command = [PYTHON, "-m", module, *arguments]
    if os.name != "nt":
        os.execv(PYTHON, command)
    # Windows cannot replace a process. The child gets Ctrl-C too, and ends in its own time.
    signal.signal(signal.SIGINT, lambda *_: None)
    return subprocess.call(command)


if __name__ == "__main__":
    try:
        sys.exit(main(sys.argv[1:]))
    except KeyboardInterrupt:
        sys.exit("Interrupted.")
