"""A real OpenID Connect provider on loopback, and a planner that signs people in through it."""

# mypy: allow-untyped-defs, no-check-untyped-defs

import json
import sys
from contextlib import contextmanager

from tests.browser.driver import free_port, listening

ADMIN = "admin@example.com"
_OWN = ("127.0.0.1:", "localhost:")


def account(name, **claims):
    """The claims of name@example.com, whose address is verified."""
    return {"sub": name, "email": f"{name}@example.com", "email_verified": True} | claims


@contextmanager
def providing(folder, accounts):
    """Gives the issuer's address."""
    port = free_port()
    command = [sys.executable, "-m", "oidc_provider_mock", f"--port={port}"]
    command += [f"--user-claims={json.dumps(claims)}" for claims in accounts]
    with listening(command, port, folder / "provider.log"):
        yield f"http://127.0.0.1:{port}"


def configure(home, url, issuer):
    home.mkdir(exist_ok=True)
    (home / "server.toml").write_text(
        f'url = "{url}"\nissuer = "{issuer}"\nclient_id = "planner"\nclient_secret = "secret"\n'
        f'admins = ["{ADMIN}"]\n',
        encoding="utf-8",
    )


def sign_in(dashboard, name, path=""):
    """Follow a link while signed out, and sign in as that account."""
    page = dashboard.page
    # The provider's form asks another host for its styles.
    page.route(lambda url: not url.partition("//")[2].startswith(_OWN), lambda route: route.abort())
    dashboard.open(path)
    page.get_by_role("button", name="Sign in").click()
    page.get_by_placeholder("sub").fill(name)
    page.get_by_role("button", name="Authorize").click()
    page.wait_for_url(f"{dashboard.server.url}/**")
    dashboard.wait_until_idle()
    return dashboard
