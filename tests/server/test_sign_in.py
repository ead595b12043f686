"""Which claims give which identity."""

import time

import pytest

from planner.server.sign_in import SignIn

SIGN_IN = SignIn(
    url="https://planner.example",
    issuer="https://id.example",
    client_id="planner",
    client_secret="secret",
    admins=frozenset({"kiosk@example.com", "group:it"}),
)


def person(**claims):
    usual = {"is_logged_in": True, "iss": "https://id.example/", "sub": "7", "iat": time.time()}
    return SIGN_IN.person(usual | claims)


@pytest.mark.parametrize("claim", ["email_verified", "xms_edov"])
def test_a_verified_address_counts_in_any_case(claim):
    found = person(email="Kiosk@Example.com", **{claim: True})
    assert (found.name, found.is_admin_everywhere) == ("kiosk@example.com", True)


@pytest.mark.parametrize(
    "claims",
    [
        {"email": "kiosk@example.com"},
        {"email": "kiosk@example.com", "email_verified": False},
        {"email": "kiosk@example.com", "email_verified": "false"},
        {"email": "\N{KELVIN SIGN}iosk@example.com", "email_verified": True},
        {"email": "group:it", "email_verified": True},
        {"preferred_username": "kiosk@example.com", "name": "kiosk@example.com"},
        {"groups": "security", "roles": ["it"]},
        {"groups": ["kiosk@example.com", {"it": 1}]},
    ],
)
def test_nothing_else_passes_for_it(claims):
    found = person(**claims)
    assert not found.is_admin_everywhere
    assert found.name != "kiosk@example.com"


@pytest.mark.parametrize("groups", [["sales", "it"], "it"])
def test_groups_count_with_no_address(groups):
    found = person(groups=groups, name="Line 1")
    assert (found.name, found.account, found.is_admin_everywhere) == ("Line 1 (id:7)", "id:7", True)


@pytest.mark.parametrize(
    "claims",
    [
        {"is_logged_in": False},
        {"iss": "https://other.example"},
        {"sub": None},
        {"iat": None},
        {"iat": time.time() - 12.1 * 3600},
    ],
)
def test_an_old_or_foreign_sign_in_is_none(claims):
    assert person(**claims) is None
