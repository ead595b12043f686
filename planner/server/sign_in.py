"""How people sign in, and who the provider's claims say that they are."""

import time
from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any

from planner.core import wording
from planner.runs import Person
from planner.runs.access import lower_ascii


@dataclass(frozen=True, kw_only=True)
class SignIn:
    """``url`` is the planner's own address, as a browser's Origin header spells it."""

    url: str
    issuer: str
    client_id: str
    client_secret: str = field(repr=False)
    admins: frozenset[str]
    groups_claim: str = "groups"
    session_hours: float = 12.0

    @property
    def metadata_url(self) -> str:
        return f"{self.issuer}/.well-known/openid-configuration"

    def person(self, claims: Mapping[str, Any]) -> Person | None:
        """From a verified ID token. ``None`` if signed out, or signed in too long ago.

        An e-mail address counts only if the provider vouches for it: some let a user type any.
        """
        subject, issued = claims.get("sub"), claims.get("iat")
        if not (
            claims.get("is_logged_in") is True
            and str(claims.get("iss")).rstrip("/") == self.issuer
            and isinstance(subject, str)
            and isinstance(issued, int | float)
            and time.time() - issued < 3600 * self.session_hours
        ):
            return None
        groups = claims.get(self.groups_claim)
        groups = groups if isinstance(groups, list | tuple) else [groups]
        principals = {f"id:{subject}", *(f"group:{g}" for g in groups if isinstance(g, str))}
        email = claims.get("email")
        # Microsoft has a claim of its own for it.
        is_verified = any(claims.get(k) in (True, "true") for k in ("email_verified", "xms_edov"))
        if is_verified and isinstance(email, str) and "@" in email and ":" not in email:
            name = account = lower_ascii(email)
        else:
            account = f"id:{subject}"
            name = f"{claims['name']} ({account})" if claims.get("name") else account
        principals.add(account)
        is_admin = not self.admins.isdisjoint(principals)
        return Person(wording.one_line(name), account, frozenset(principals), is_admin)
