"""``planner serve``. The other settings are in .streamlit/config.toml, beside app.py."""

import os
import socket
from argparse import Namespace
from contextlib import suppress

import psutil

from planner.cli.terminal import SUCCESS, tell
from planner.core.errors import Fault, InputError
from planner.generator.samples import DASHBOARD_FOLDER
from planner.planning import plants
from planner.runs import PlantList
from planner.server import configuration
from planner.server.configuration import LOOPBACK_NAMES, is_loopback
from planner.server.sign_in import SignIn

_USUAL_PORTS = range(8501, 8601)
_ALL_ADDRESSES = ("0.0.0.0", "::")


def run_serve(asked: Namespace) -> int:
    host = asked.host.strip("[] ").lower() or LOOPBACK_NAMES[1]
    port = _free_port(host, asked.port)
    sign_in = _sign_in(asked)
    if sign_in is not None:
        tell(f"People sign in through {sign_in.issuer}, and open the planner at {sign_in.url}.")
    elif not is_loopback(host):
        tell(
            f"Warning: there is no sign-in. Anyone who can reach {host} on port {port} can read, "
            "change and delete the plant's data and runs."
        )
    elif asked.allow_host:
        tell("Warning: there is no sign-in. Anyone whom a proxy lets through can change anything.")
    shown = "localhost" if host in _ALL_ADDRESSES else f"[{host}]" if ":" in host else host
    tell(f"The dashboard is starting at http://{shown}:{port} (Ctrl-C stops it).")
    _run_streamlit(
        [
            f"--server.address={host}",
            f"--server.port={port}",
            *(f"--server.allowedHosts={name}" for name in _own_names(host) + asked.allow_host),
            *(["--server.headless=true"] if asked.no_browser else []),
            "--browser.gatherUsageStats=false",
            "--logger.hideWelcomeMessage=true",  # it may ask a web service for the public address
        ]
    )
    return SUCCESS


def _run_streamlit(flags: list[str]) -> None:
    """In this process, so that ending it leaves no server behind."""
    from click import Abort
    from streamlit.web import cli

    app = DASHBOARD_FOLDER / "app.py"
    with suppress(Abort):  # Ctrl-C, which is how a server is meant to end
        cli.main(["run", str(app), *flags], prog_name="streamlit", standalone_mode=False)


def _sign_in(asked: Namespace) -> SignIn | None:
    if asked.config is not None:
        os.environ[configuration.PATH_VARIABLE] = str(asked.config.absolute())
    if asked.end_sign_in:
        if configuration.sign_in() is not None:
            message = "Sign-in cannot end while it is configured."
            raise InputError([Fault(message=message, remedy="Remove the configuration first.")])
        plants.set_needs_sign_in(PlantList(), False)
    return configuration.checked_sign_in()


def _own_names(host: str) -> list[str]:
    """The Host headers to accept. Any other could be a web page that rebinds its name to here."""
    names = [*LOOPBACK_NAMES, host]
    if not is_loopback(host):
        computer = socket.gethostname()
        names += [computer, f"{computer}.local"]
    if host in _ALL_ADDRESSES:
        names += [
            entry.address
            for interface in psutil.net_if_addrs().values()
            for entry in interface
            if entry.family in (socket.AF_INET, socket.AF_INET6)
        ]
    return list(dict.fromkeys(names))


def _free_port(host: str, asked: int | None) -> int:
    family = socket.AF_INET6 if ":" in host else socket.AF_INET
    ports = _USUAL_PORTS if asked is None else [asked]
    for port in ports:
        try:
            with socket.socket(family) as probe:
                # As the server will, so that a restart gets its port back. On Windows the same
                # option would share a port that is in use.
                probe.setsockopt(socket.SOL_SOCKET, socket.SO_REUSEADDR, os.name != "nt")
                probe.bind((host, port))
        except (OSError, TypeError) as error:  # TypeError: a name that cannot be encoded
            reason = getattr(error, "strerror", error)
        else:
            return port
    message = f"The dashboard cannot listen on {host}, port {ports[0]} ({reason})."
    remedy = "Choose another --port, or a --host that is one of this computer's addresses."
    raise InputError([Fault(message=message, remedy=remedy)])
