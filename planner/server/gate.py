"""The first thing that every request meets, whichever route it is for."""

import logging
from urllib.parse import urlsplit

from starlette.concurrency import run_in_threadpool
from starlette.datastructures import MutableHeaders
from starlette.requests import HTTPConnection
from starlette.responses import PlainTextResponse
from starlette.types import ASGIApp, Message, Receive, Scope, Send
from streamlit import runtime
from streamlit.web.server.starlette.starlette_websocket import is_host_allowed

from planner.runs import Person, PlantList, Role, StoreError
from planner.server.grants import may_fetch
from planner.server.page_messages import PageMessages
from planner.server.sessions import COOKIE, SESSION_HEADER, Session, Sessions
from planner.server.sign_in import SignIn
from planner.server.sign_in_page import sign_in_page

_log = logging.getLogger(__name__)

_HEALTH = "/_stcore/health"
# None of them holds any data.
_OPEN_ROUTES = ("/_stcore/host-config", "/favicon.png", "/oauth2callback")
_OPEN_FOLDERS = ("/static/", "/auth/")
_NO_ACCESS = "You have no access to this."


class HostGate:
    """Refuses a name that is not the server's, which could be a web page's own, rebound to here."""

    def __init__(self, app: ASGIApp) -> None:
        self._app = app

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        app = self._app
        if scope["type"] != "lifespan":
            hosts = HTTPConnection(scope).headers.getlist("host")
            if len(hosts) != 1 or not is_host_allowed(hosts[0]):
                app = _refusal("The planner does not answer to this name. See --allow-host.")
        await app(scope, receive, send)


class SignInGate:
    """Lets through only those whose session lasts. The store checks their roles."""

    def __init__(self, app: ASGIApp, sign_in: SignIn, sessions: Sessions) -> None:
        self._app, self._sign_in, self._sessions = app, sign_in, sessions

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        if scope["type"] == "lifespan":
            await self._app(scope, receive, send)
            return

        async def send_hardened(message: Message) -> None:
            if message["type"] == "http.response.start":
                _harden(scope["path"], MutableHeaders(scope=message), self._sign_in)
            await send(message)

        try:
            app = await self._answer_to(HTTPConnection(scope))
            await app(scope, receive, send_hardened)
        except StoreError as error:
            _log.error("%s", error)
            words = "The planner cannot read its files. The server's log says why."
            await _refusal(words, 503)(scope, receive, send_hardened)

    async def _answer_to(self, request: HTTPConnection) -> ASGIApp:
        path, url = request.scope["path"], self._sign_in.url
        if path == _HEALTH:  # a monitor may ask under any of the server's names
            return self._app
        # Under another of its names, a browser would sign in and never be recognised.
        if urlsplit(f"//{request.headers['host']}").hostname != urlsplit(url).hostname:
            return _refusal(f"The planner is at {url}. A proxy must pass the Host header on.")
        if path in _OPEN_ROUTES or path.startswith(_OPEN_FOLDERS):
            return self._app
        session = await run_in_threadpool(self._sessions.with_cookie, request.cookies.get(COOKIE))
        if session is None or session.is_expired:
            return _answer_to_the_signed_out(request, was_signed_in=session is not None)
        if request.scope["type"] == "websocket":
            is_own_page = request.headers.get("origin") == url
            return self._page_of(session) if is_own_page else _refusal(_NO_ACCESS)
        may_reach = await run_in_threadpool(_may_reach, path, session.person)
        return self._app if may_reach else _refusal(_NO_ACCESS)

    def _page_of(self, session: Session) -> ASGIApp:
        async def connect(scope: Scope, receive: Receive, send: Send) -> None:
            MutableHeaders(scope=scope)[SESSION_HEADER] = session.id  # replaces any that was sent
            await self._app(scope, PageMessages(receive, self._sessions, session.id).receive, send)

        return connect


def _refusal(words: str, status: int = 403) -> ASGIApp:
    async def refuse(scope: Scope, receive: Receive, send: Send) -> None:
        if scope["type"] == "websocket":
            await send({"type": "websocket.close", "code": 1008})
        else:
            await PlainTextResponse(words, status)(scope, receive, send)

    return refuse


def _answer_to_the_signed_out(request: HTTPConnection, was_signed_in: bool) -> ASGIApp:
    path, query = request.scope["path"], request.scope["query_string"].decode("latin-1")
    is_page = not path.startswith("/media/") and "/_stcore/" not in path
    if not is_page or request.scope.get("method") not in ("GET", "HEAD"):
        return _refusal("You are not signed in.")
    words = "Your sign-in has expired. Sign in again to carry on." if was_signed_in else ""
    return sign_in_page(f"{path}?{query}" if query else path, words)


def _may_reach(path: str, person: Person) -> bool:
    if path.startswith("/media/"):
        file = runtime.get_instance().media_file_mgr.read_file(path.removeprefix("/media/"))
        return file is not None and may_fetch(file.content, person)
    if path.startswith("/_stcore/"):  # uploads and metrics
        return any(plant.role >= Role.PLANNER for plant in PlantList(person=person).all())
    return True


def _harden(path: str, headers: MutableHeaders, sign_in: SignIn) -> None:
    headers["x-frame-options"] = "SAMEORIGIN"
    if path.startswith("/media/"):
        headers["cache-control"] = "no-store"
    if sign_in.url.startswith("https:"):  # Streamlit does not know that a proxy speaks TLS for it
        cookies = headers.getlist("set-cookie")
        del headers["set-cookie"]
        for cookie in cookies:
            headers.append("set-cookie", f"{cookie}; Secure")
