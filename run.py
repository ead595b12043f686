"""Start the planner from a checkout. Installs what it needs into .venv, the first time only.

python run.py             start the dashboard; takes the options of `planner serve`
python run.py test        run the tests; takes --quick and pytest's options
python run.py install     only install, with the tools for tests, lint and types
python run.py tool ruff   run one of those tools: ruff, mypy or lint-imports
python run.py solve ...   any other command of `planner`
"""

from __future__ import annotations

import hashlib
import os
import shutil
import signal
import subprocess
import sys
import sysconfig
from pathlib import Path

ROOT = Path(__file__).resolve().parent
ENVIRONMENT = ROOT / ".venv"
PYTHON = str(ENVIRONMENT / ("Scripts/python.exe" if os.name == "nt" else "bin/python"))
OLDEST_PYTHON = (3, 11)

_COMPILE = (PYTHON, "-m", "planner.search.local")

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
    is_new = install(with_tools=command in ("test", "install", "tool"))
    if command in ("test", "install"):
        succeeds(*_COMPILE)  # it says what went wrong, and the planner works without it
    elif is_new:
        start_in_background(*_COMPILE)
    if command == "install":
        return 0
    if command == "tool":
        tool = shutil.which("".join(arguments[1:2]), path=Path(PYTHON).parent)
        if tool is None:
            sys.exit("Name a tool in .venv, such as ruff, mypy or lint-imports.")
        return subprocess.call([tool, *arguments[2:]], cwd=ROOT)
    if command == "test":
        provide_browser()
        os.chdir(ROOT)
        return hand_over("pytest", *arguments[1:])
    is_serve_implied = not arguments or (command.startswith("-") and command != "--version")
    return hand_over("planner", *["serve"] * is_serve_implied, *arguments)


def install(with_tools: bool) -> bool:
    """Whether it had to: .venv is new or broken, or the dependencies or the folder changed."""
    recipe = b"".join((ROOT / name).read_bytes() for name in ("requirements.txt", "pyproject.toml"))
    digest = hashlib.sha256(recipe + os.fsencode(ROOT)).hexdigest()
    stamp = ENVIRONMENT / "installed.txt"
    installed = stamp.read_text(encoding="utf-8", errors="replace") if stamp.exists() else ""
    wanted = f"{digest} with tools" if with_tools else digest
    # After an upgrade, its Python is gone, or is a newer one that looks for packages elsewhere.
    is_usable = succeeds(PYTHON, "-I", "-c", "import pip", quietly=True)
    if is_usable and installed.startswith(wanted):
        return False
    print(f"Installing into {ENVIRONMENT}. This takes a few minutes, once.", file=sys.stderr)
    if not is_usable and not succeeds(sys.executable, "-m", "venv", "--clear", str(ENVIRONMENT)):
        sys.exit("Python could not make .venv. On Debian or Ubuntu, install python3-venv.")
    pip = (PYTHON, "-m", "pip", "install", "--quiet", "--disable-pip-version-check")
    if not succeeds(*pip, "--prefer-binary", "--editable", ".[dev]" if with_tools else "."):
        sys.exit(f"The install failed. {install_advice()}")
    stamp.write_text(wanted, encoding="utf-8")
    return True


def install_advice() -> str:
    if sysconfig.get_platform() == "win-arm64":
        return (
            "The dashboard needs pyarrow, which has no wheel for this ARM64 Python. Replace it "
            "with the 64-bit (x64) Python from python.org, which Windows on ARM also runs."
        )
    return "Check the message above and the network, then try again."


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


def succeeds(*command: str, quietly: bool = False) -> bool:
    """Its output goes to standard error, which leaves standard output to the planner's JSON."""
    output = subprocess.DEVNULL if quietly else sys.stderr
    try:
        return subprocess.call(command, cwd=ROOT, stdout=output, stderr=output) == 0
    except OSError:  # the program is missing, or was made for another system
        return False


def start_in_background(*command: str) -> None:
    """With no streams of ours, so that a program that reads them need not wait for it."""
    nothing = subprocess.DEVNULL
    subprocess.Popen(command, cwd=ROOT, stdin=nothing, stdout=nothing, stderr=nothing)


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
