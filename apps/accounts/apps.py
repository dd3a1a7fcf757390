from typing import Any

from django.apps import AppConfig
from django.contrib.auth.signals import user_logged_in
from django.http import HttpRequest
from django.utils.translation import get_language_from_request

from apps.core import limits


class AccountsConfig(AppConfig):
    name = "apps.accounts"

    def ready(self) -> None:
        user_logged_in.connect(_note_for_mail)


def _note_for_mail(request: HttpRequest, user: Any, **_others: Any) -> None:
    seen = {}
    if "Accept-Language" in request.headers:
        seen["browser_language"] = get_language_from_request(request)
    if "Host" in request.headers:
        origin = f"{request.scheme}://{request.get_host()}"
        seen["signed_in_through"] = origin if len(origin) <= limits.NAME_LENGTH else ""
    vars(user).update(seen)
    user.save(update_fields=seen)
