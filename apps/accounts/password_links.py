"""Links on which someone chooses a password. Only an account's newest link works."""

from typing import Any

from django.contrib.auth.tokens import PasswordResetTokenGenerator
from django.db import transaction
from django.db.models import F
from django.urls import reverse
from django.utils.http import urlsafe_base64_encode

from apps.accounts.models import User


class NewestLinkOnly(PasswordResetTokenGenerator):
    def check_token(self, user: Any, token: str | None) -> bool:
        return bool(user and user.is_active) and super().check_token(user, token)

    def _make_hash_value(self, user: Any, timestamp: int) -> str:
        # Links made before there was a count stay good until the next one is made.
        count = f"/{user.password_link_number}" if user.password_link_number else ""
        return super()._make_hash_value(user, timestamp) + count


token_generator = NewestLinkOnly()


@transaction.atomic
def password_link(user: User) -> str:
    """A path on which `user` chooses a password. It works once, and voids earlier ones."""
    void_password_links(user)
    encoded_id = urlsafe_base64_encode(str(user.pk).encode())
    token = token_generator.make_token(user)
    return reverse("accounts:password_reset_confirm", args=[encoded_id, token])


def void_password_links(user: User) -> None:
    User.objects.filter(pk=user.pk).update(password_link_number=F("password_link_number") + 1)
    user.refresh_from_db(fields=["password_link_number"])
