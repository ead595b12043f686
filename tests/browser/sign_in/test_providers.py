"""Microsoft Entra ID and Google, as their documentation describes what they send."""

import os
import subprocess
import sys
import uuid
from contextlib import contextmanager

import pytest
import trustme

from planner.runs import Role
from planner.runs.plant_admin import Plants
from tests.browser.driver import Dashboard, free_port, serving
from tests.browser.provider import ADMIN, configure, providing, sign_in
from tests.browser.sign_in.steps import download, heading, save, sign_out

TENANT = str(uuid.UUID(int=1))
ENTRA, GOOGLE = f"https://login.microsoftonline.com/{TENANT}/v2.0", "https://accounts.google.com"
GROUPS = [str(uuid.UUID(int=number)) for number in range(200)]  # the most that a token lists


def entra(name, **claims):
    usual = {"sub": name, "tid": TENANT, "ver": "2.0", "name": name, "preferred_username": ADMIN}
    return usual | claims


def google(name, email, **claims):
    return {"sub": name, "azp": "planner", "email": email, "email_verified": True} | claims


ENTRA_ACCOUNTS = [
    entra("text", email=ADMIN, xms_edov="1"),
    entra("boolean", email=ADMIN, xms_edov=True),
    entra("unverified", email=ADMIN, xms_edov="0"),
    entra("many-groups", groups=GROUPS),
    entra(
        "overage",
        email="overage@example.com",
        xms_edov=True,
        _claim_names={"groups": "src1"},
        _claim_sources={"src1": {"endpoint": "https://graph.example/getMemberObjects"}},
    ),
]
GOOGLE_ACCOUNTS = [
    google("workspace", ADMIN, hd="example.com"),
    google("short-issuer", ADMIN, hd="example.com", iss="accounts.google.com"),
    google("gmail", "planner.test@gmail.com"),
    google("private", ADMIN),
]


@contextmanager
def planner_behind(issuer, accounts, folder, browser, **settings):
    """Gives the provider, the plants, and a function that signs an account in."""
    port, windows = free_port(), []
    configure(folder / "home", f"http://127.0.0.1:{port}", issuer, **settings)
    with (
        providing(folder, accounts, issuer) as provider,
        serving(folder, port, **provider.environment) as server,
    ):
        server.store.release(save(server.store, "Secret released"))

        def signed_in(name, path=""):
            windows.append(Dashboard(browser, server))
            return sign_in(windows[-1], name, path)

        yield provider, Plants(server.store.home), signed_in
        for window in windows:
            window.page.context.close()


def test_entra(browser, tmp_path):
    settings = {"scopes": ["openid", "email", "User.Read"], "prompt": ""}
    with planner_behind(ENTRA, ENTRA_ACCOUNTS, tmp_path, browser, **settings) as running:
        provider, plants, signed_in = running
        assert [heading(signed_in(name, "Plants")) for name in ("text", "boolean")] == [
            "Plants"
        ] * 2
        assert provider.asked[0]["scope"] == "openid email User.Read"
        assert "prompt" not in provider.asked[0]
        unverified = signed_in("unverified")
        unverified.see("did not confirm an e-mail address")
        unverified.see("id:unverified", exact=True)

        plants.set_role(1, f"group:{GROUPS[-1]}", Role.VIEWER)
        member = signed_in("many-groups")
        download(member)
        assert sum(len(cookie["value"]) for cookie in member.page.context.cookies()) < 500
        sign_out(member)
        assert set(provider.signed_out[0]) == {"client_id", "post_logout_redirect_uri"}
        signed_in("overage").see("more groups than the sign-in provider will list")


def test_google(browser, tmp_path):
    with planner_behind(GOOGLE, GOOGLE_ACCOUNTS, tmp_path, browser) as running:
        provider, plants, signed_in = running
        for name in ("workspace", "short-issuer"):
            assert heading(signed_in(name, "Plants")) == "Plants"
        asked = provider.asked[0]
        assert (asked["scope"], asked["prompt"]) == ("openid email profile", "select_account")
        signed_in("private").see("id:private", exact=True)
        plants.set_role(1, "planner.test@gmail.com", Role.VIEWER)
        viewer = signed_in("gmail")
        viewer.see("Secret released")
        sign_out(viewer)


@pytest.mark.parametrize(
    ("name", "words"), [("another.pem", "authority of its own"), ("missing.pem", "cannot be read")]
)
def test_without_the_companys_authority_the_server_says_what_to_set(tmp_path, name, words):
    trustme.CA().cert_pem.write_to_path(tmp_path / "another.pem")
    configure(tmp_path, "https://planner.example", ENTRA)
    with providing(tmp_path, [], ENTRA) as provider:
        own = {"PLANNER_HOME": str(tmp_path), "SSL_CERT_FILE": str(tmp_path / name)}
        done = subprocess.run(
            [sys.executable, "-m", "planner", "serve", "--no-browser"],
            env=os.environ | provider.environment | own,
            capture_output=True,
            text=True,
            timeout=120,
        )
    assert done.returncode == 2 and words in done.stderr and "SSL_CERT_FILE" in done.stderr
