"""What the server is started with, by ``planner serve`` and ``streamlit run`` alike."""

import hmac
import secrets
import sys
import threading
from collections.abc import AsyncIterator
from contextlib import asynccontextmanager
from pathlib import Path
from typing import Any
from urllib.parse import urlsplit

import streamlit as st
from starlette.middleware import Middleware
from streamlit import cli_util, config
from streamlit.web.server import server_util

from planner.core.errors import Fault, InputError
from planner.runs.database import default_home, explaining_errors
from planner.server.configuration import FILE_NAME, LOOPBACK_NAMES, checked_sign_in
from planner.server.gate import Gate
from planner.server.sign_in import SignIn

_KEY_BYTES = 32


def app_settings() -> dict[str, Any]:
    """The keywords of ``st.App``. Ends the process if sign-in is not as it should be."""
    try:
        sign_in = checked_sign_in()
        _check_streamlit(sign_in)
        auth = None if sign_in is None else {"auth": _auth_section(sign_in)}
    except InputError as error:
        sys.exit("\n".join(f"Error: {fault}" for fault in error.faults))
    hosts = config.get_option("server.allowedHosts") or LOOPBACK_NAMES  # none would allow all
    own = [urlsplit(sign_in.url).hostname] if sign_in else []
    config.set_option("server.allowedHosts", [*hosts, *own])

    @asynccontextmanager
    async def lifespan(_: object) -> AsyncIterator[None]:
        if not config.get_option("server.headless"):
            address = server_util.get_display_address(config.get_option("server.address") or "::")
            url = sign_in.url if sign_in else server_util.get_url(address)
            threading.Thread(target=cli_util.open_browser, args=[url], daemon=True).start()
        yield

    return {"secrets": auth, "middleware": [Middleware(Gate, sign_in)], "lifespan": lifespan}


def _check_streamlit(sign_in: SignIn | None) -> None:
    """Its own settings must not suggest a sign-in that there is not, nor lead around the gate."""
    if sign_in is None and st.secrets.load_if_toml_exists() and "auth" in st.secrets:
        message = "Streamlit's secrets.toml has an [auth] section, which gives nobody a role."
        remedy = f"Set sign-in up in {default_home() / FILE_NAME}, or remove the section."
        raise InputError([Fault(message=message, remedy=remedy)])
    for option in ("server.baseUrlPath", "server.trustedUserHeaders", "server.enableAgentApi"):
        if sign_in is not None and config.get_option(option):
            message = f"Streamlit's setting {option} cannot be used with sign-in."
            raise InputError([Fault(message=message, remedy="Remove it.")])


def _auth_section(sign_in: SignIn) -> dict[str, str]:
    # Tied to the provider and the client, so that changing either signs everyone out.
    purpose = f"{sign_in.url} {sign_in.issuer} {sign_in.client_id}".encode()
    return {
        "redirect_uri": f"{sign_in.url}/oauth2callback",
        "cookie_secret": hmac.new(
            _key(default_home() / "cookie.key"), purpose, "sha256"
        ).hexdigest(),
        "client_id": sign_in.client_id,
        "client_secret": sign_in.client_secret,
        "server_metadata_url": sign_in.metadata_url,
    }


def _key(path: Path) -> bytes:
    """Made once, so that a restart signs nobody out."""
    with explaining_errors(path):
        path.touch(mode=0o600)
        if len(path.read_bytes()) < _KEY_BYTES:
            path.write_bytes(secrets.token_bytes(_KEY_BYTES))
        return path.read_bytes()
