from typing import Any

from django.apps import AppConfig
from django.contrib.auth.signals import user_logged_in
from django.http import HttpRequest
from django.utils.translation import get_language_from_request


class AccountsConfig(AppConfig):
    name = "apps.accounts"

    def ready(self) -> None:
        user_logged_in.connect(_note_browser_language)


def _note_browser_language(request: HttpRequest, user: Any, **_others: Any) -> None:
    if "Accept-Language" in request.headers:
        user.browser_language = get_language_from_request(request)
        user.save(update_fields=["browser_language"])
