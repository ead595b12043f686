"""Reading server.toml. Any sign that sign-in was meant is an error until it is whole."""

import difflib
import ipaddress
import os
import tomllib
from collections.abc import Callable
from dataclasses import MISSING, fields
from functools import cache
from pathlib import Path
from typing import Any, NoReturn
from urllib.parse import urlsplit

from planner.core.errors import Fault, InputError
from planner.planning import plants
from planner.runs import PlantList, StoreError
from planner.runs.access import principal
from planner.runs.database import default_home
from planner.server.sign_in import SignIn

FILE_NAME = "server.toml"
PATH_VARIABLE = "PLANNER_CONFIG"
LOOPBACK_NAMES = ("localhost", "127.0.0.1", "::1")

_MOST_SESSION_HOURS = 720
_PROMPTS = ("select_account", "login", "consent")


def sign_in() -> SignIn | None:
    """As this process first read it. ``None``: the planner runs without."""
    return _found(default_home(), os.environ.get(PATH_VARIABLE))


def checked_sign_in() -> SignIn | None:
    """For a server's start: asks the provider too, and holds the store to the answer."""
    found = sign_in()
    if found is not None:
        plants.set_needs_sign_in(PlantList(), True)
        _check_provider(found)
    elif _had_sign_in():
        _refuse(
            _path(),
            "This saved work has been shared with sign-in, and the configuration is missing.",
            "Put it back, or start once with `planner serve --end-sign-in` to do without.",
        )
    return found


def is_loopback(host: str) -> bool:
    try:
        return ipaddress.ip_address(host).is_loopback
    except ValueError:
        return host == "localhost"


def read_sign_in(path: Path) -> SignIn:
    try:
        settings = tomllib.loads(path.read_text(encoding="utf-8-sig"))
    except OSError as error:
        _refuse(path, f"It cannot be read ({error.strerror}).", "Check its name and its owner.")
    except ValueError as error:
        _refuse(path, f"It is not TOML in UTF-8 ({error}).", 'Write each line as name = "value".')
    faults, values = [], {}
    for name, value in settings.items():
        try:
            values[name] = _READERS.get(name, _unknown(name))(value)
        except ValueError as error:
            faults.append(Fault(file=str(path), message=f"{name}: {error}"))
    faults += [
        Fault(file=str(path), message=f"{field.name} is missing.", remedy=_HELP[field.name])
        for field in fields(SignIn)
        if field.default is MISSING and field.name not in settings
    ]
    if faults:
        raise InputError(faults)
    return SignIn(**values)


def _had_sign_in() -> bool:
    try:
        return PlantList().needs_sign_in()
    except StoreError:  # then no page can read it either, and each says why
        return False


def _path() -> Path:
    return Path(os.environ.get(PATH_VARIABLE, default_home() / FILE_NAME))


@cache
def _found(home: Path, chosen: str | None) -> SignIn | None:
    if chosen is not None or os.path.lexists(_path()):
        return read_sign_in(_path())
    for misnamed in home.glob(f"{FILE_NAME}.txt"):  # as Notepad saves it
        _refuse(misnamed, "Its name ends in .txt.", f"Rename it to {FILE_NAME}.")
    return None


@cache
def _check_provider(found: SignIn) -> None:
    from planner.server.provider import ProviderError, discover  # Authlib is slow to import

    try:
        discover(found)
    except ProviderError as error:
        (fault,) = error.faults
        _refuse(_path(), f"issuer: {fault.message}", fault.remedy)


def _refuse(path: Path, message: str, remedy: str) -> NoReturn:
    raise InputError([Fault(file=str(path), message=message, remedy=remedy)])


def _text(value: object) -> str:
    if not isinstance(value, str) or not value.strip():
        raise ValueError("It is blank or no text. Give its value in quotes.")
    return value.strip()


def _address(value: object) -> str:
    address = _text(value).rstrip("/")
    parts = urlsplit(address)
    is_safe = parts.scheme == "https" or (
        parts.scheme == "http" and is_loopback(parts.hostname or "")
    )
    if not is_safe or not parts.hostname or parts.port == 0 or set(address) & set("?#@* "):
        raise ValueError("Give an address that begins with https://, or http:// for localhost.")
    return address


def _origin(value: object) -> str:
    parts = urlsplit(_address(value))
    if parts.path:
        raise ValueError(f"The planner needs a host name of its own. Leave out {parts.path}.")
    usual_port = ":443" if parts.scheme == "https" else ":80"
    return f"{parts.scheme}://{parts.netloc.lower().removesuffix(usual_port)}"


def _admins(value: object) -> frozenset[str]:
    if not isinstance(value, list) or not value:
        raise ValueError(f"Nobody could give out roles. {_HELP['admins']}")
    return frozenset(principal(_text(entry)) for entry in value)


def _hours(value: object) -> float:
    if type(value) not in (int, float) or not 0 < float(str(value)) <= _MOST_SESSION_HOURS:
        raise ValueError(f"Give a number above 0 and up to {_MOST_SESSION_HOURS}.")
    return float(str(value))


def _scopes(value: object) -> tuple[str, ...]:
    entries = value if isinstance(value, list) else [value]
    scopes = tuple(scope for entry in entries for scope in _text(entry).split())
    if "openid" not in scopes or any("," in scope for scope in scopes):
        raise ValueError('List them with openid, such as scopes = ["openid", "email", "profile"].')
    return scopes


def _prompt(value: object) -> str:
    if not isinstance(value, str) or not set(value.split()) <= set(_PROMPTS):
        raise ValueError(f'Give one of {", ".join(_PROMPTS)}, or "" to leave it to the provider.')
    return " ".join(value.split())


def _unknown(name: str) -> Callable[[object], NoReturn]:
    def refuse(_: object) -> NoReturn:
        near = difflib.get_close_matches(name, _READERS, 1)
        remedy = f"Did you mean {near[0]}?" if near else f"There are {', '.join(_READERS)}."
        raise ValueError(f"There is no such setting. {remedy}")

    return refuse


_READERS: dict[str, Callable[[object], Any]] = {
    "url": _origin,
    "issuer": _address,
    "client_id": _text,
    "client_secret": _text,
    "admins": _admins,
    "groups_claim": _text,
    "session_hours": _hours,
    "scopes": _scopes,
    "prompt": _prompt,
}
_HELP = {
    "url": 'Give the address that people open, such as url = "https://planner.example.com".',
    "issuer": 'Give the provider, such as issuer = "https://accounts.google.com".',
    "client_id": "The provider shows it once the planner is registered there.",
    "client_secret": "The provider shows it once the planner is registered there.",
    "admins": 'Name at least one, such as admins = ["it@example.com"].',
}
