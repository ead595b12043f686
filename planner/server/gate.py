"""The first thing that every request meets, whichever of Streamlit's routes it is for."""

import json
from urllib.parse import quote, unquote, urlsplit

from starlette.concurrency import run_in_threadpool
from starlette.datastructures import MutableHeaders
from starlette.requests import HTTPConnection
from starlette.responses import PlainTextResponse
from starlette.types import ASGIApp, Message, Receive, Scope, Send
from streamlit import runtime
from streamlit.auth_util import get_cookie_with_chunks
from streamlit.web.server.server_util import get_cookie_secret
from streamlit.web.server.starlette.starlette_app_utils import decode_signed_value
from streamlit.web.server.starlette.starlette_server_config import USER_COOKIE_NAME
from streamlit.web.server.starlette.starlette_websocket import is_host_allowed

from planner.runs import Person, Plants, Role
from planner.server.grants import may_fetch
from planner.server.sign_in import SignIn

_HEALTH = "/_stcore/health"
# They hold no data. The stream is how the sign-in button arrives, and the store guards its pages.
_OPEN_ROUTES = (_HEALTH, "/_stcore/host-config", "/_stcore/stream")
_RETURN_COOKIE = "planner_return"


class Gate:
    def __init__(self, app: ASGIApp, sign_in: SignIn | None) -> None:
        self._app, self._sign_in = app, sign_in

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        if scope["type"] == "lifespan":
            await self._app(scope, receive, send)
            return
        request = HTTPConnection(scope)
        refusal = await self._refusal(request)
        if refusal is None:
            await self._app(scope, receive, self._amending(request, send))
        elif scope["type"] == "websocket":
            await send({"type": "websocket.close", "code": 1008})
        else:
            await PlainTextResponse(refusal, 403)(scope, receive, send)

    async def _refusal(self, request: HTTPConnection) -> str | None:
        hosts, path, sign_in = request.headers.getlist("host"), request.scope["path"], self._sign_in
        if len(hosts) != 1 or not is_host_allowed(hosts[0]):
            return "The planner does not answer to this name. See --allow-host."
        if sign_in is None or path == _HEALTH:
            return None
        # Under another of its names, a browser would sign in and never be recognised.
        if urlsplit(f"//{hosts[0]}").hostname != urlsplit(sign_in.url).hostname:
            return f"The planner is at {sign_in.url}. A proxy must pass the Host header on."
        if path in _OPEN_ROUTES or not path.startswith(("/media/", "/_stcore/")):
            return None
        person = _person(request, sign_in)
        if person is not None and await run_in_threadpool(_may_reach, path, person):
            return None
        return "You have no access to this."

    def _amending(self, request: HTTPConnection, send: Send) -> Send:
        sign_in = self._sign_in
        if sign_in is None:
            return send

        async def amended(message: Message) -> None:
            if message["type"] == "http.response.start":
                headers = MutableHeaders(scope=message)
                _return_to_link(request, headers, sign_in)
                _harden(request, headers, sign_in)
            await send(message)

        return amended


def _person(request: HTTPConnection, sign_in: SignIn) -> Person | None:
    """Whom ``st.user`` would name, from the same signed cookie."""

    def signed(name: str) -> bytes | None:
        value = request.cookies.get(name)
        return decode_signed_value(get_cookie_secret(), name, value.encode()) if value else None

    try:
        return sign_in.person(json.loads(get_cookie_with_chunks(signed, USER_COOKIE_NAME) or "{}"))
    except ValueError:  # pieces of two sign-ins
        return None


def _may_reach(path: str, person: Person) -> bool:
    if path.startswith("/media/"):
        file = runtime.get_instance().media_file_mgr.read_file(path.removeprefix("/media/"))
        return file is not None and may_fetch(file.content, person)
    return any(plant.role >= Role.PLANNER for plant in Plants(person=person).all())


def _return_to_link(request: HTTPConnection, headers: MutableHeaders, sign_in: SignIn) -> None:
    """``st.login`` ends on Home. Whoever followed a link should end on that link."""
    path, cookie = request.scope["path"], f"{_RETURN_COOKIE}={{}}; Path=/; HttpOnly; SameSite=Lax"
    if path == "/auth/login":
        headers.append("set-cookie", cookie.format(quote(request.headers.get("referer", ""), "")))
    elif path == "/oauth2callback" and "location" in headers:
        link = unquote(request.cookies.get(_RETURN_COOKIE, ""))
        if link.startswith(f"{sign_in.url}/") and link.isascii() and link.isprintable():
            headers["location"] = link
        headers.append("set-cookie", cookie.format("; Max-Age=0"))


def _harden(request: HTTPConnection, headers: MutableHeaders, sign_in: SignIn) -> None:
    headers["x-frame-options"] = "SAMEORIGIN"
    if request.scope["path"].startswith("/media/"):
        headers["cache-control"] = "no-store"
    if sign_in.url.startswith("https:"):  # Streamlit does not know that a proxy speaks TLS for it
        cookies = headers.getlist("set-cookie")
        del headers["set-cookie"]
        for cookie in cookies:
            headers.append("set-cookie", f"{cookie}; Secure")
