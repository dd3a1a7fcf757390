"""What the provider says about a person. Any claim may be missing, or of the wrong type."""

from dataclasses import dataclass
from typing import Any

from django.conf import settings

from apps.core.text import is_storable


@dataclass(frozen=True)
class Identity:
    subject: str
    """The provider's own id, which is all that ever finds an account."""
    username: str = ""
    name: str = ""
    email: str = ""
    groups: frozenset[str] = frozenset()

    @classmethod
    def from_claims(cls, claims: dict[str, Any]) -> "Identity":
        def text(name: str) -> str:
            value = claims.get(name)
            return value.strip() if isinstance(value, str) and is_storable(value) else ""

        is_unverified = claims.get("email_verified") in (False, "false")
        return cls(
            subject=claims["sub"],
            username=text("preferred_username"),
            name=text("name") or f"{text('given_name')} {text('family_name')}".strip(),
            email="" if is_unverified else text("email"),
            groups=_groups(claims, settings.OIDC["groups_claim"]),
        )


def _groups(claims: dict[str, Any], name: str) -> frozenset[str]:
    """From one name, a list of names, numbers or objects (RFC 9068), or an object's keys."""
    found = _claim(claims, name)
    if isinstance(found, dict):
        return frozenset(group for group, holds in found.items() if holds not in (False, None))
    names: list[object] = []
    for group in found if isinstance(found, list) else [found]:
        names += map(group.get, ("value", "id", "name")) if isinstance(group, dict) else [group]
    return frozenset(str(each) for each in names if type(each) in (str, int))


def _claim(claims: dict[str, Any], name: str) -> Any:
    """A dot leads into a nested claim, unless it is part of a name, as in a URL or a client id."""
    if name in claims:
        return claims[name]
    for key, inner in claims.items():
        if isinstance(inner, dict) and name.startswith(f"{key}."):
            found = _claim(inner, name.removeprefix(f"{key}."))
            if found is not None:
                return found
    return None
