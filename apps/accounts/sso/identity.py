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
    """A dot leads into a nested claim, unless it is part of the name, as in a URL."""
    found: Any = claims
    for step in [name] if name in claims else name.split("."):
        found = found.get(step) if isinstance(found, dict) else None
    listed = found if isinstance(found, list | dict) else [found]
    return frozenset(group for group in listed if isinstance(group, str))
