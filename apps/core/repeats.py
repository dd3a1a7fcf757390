"""A form that is sent twice, by a reload, a double tap or a lost reply, acts once."""

from collections.abc import Callable
from datetime import timedelta
from functools import wraps
from typing import Any

from django.contrib import messages
from django.db import connection, transaction
from django.http import HttpRequest, HttpResponse, HttpResponseRedirect
from django.middleware.csrf import CSRF_TOKEN_LENGTH
from django.utils import timezone
from django.utils.crypto import salted_hmac
from django.utils.translation import gettext as _

from apps.core.models import Receipt

View = Callable[..., HttpResponse]

KEPT_FOR = timedelta(days=90)


def once(view: View) -> View:
    """Run a POST in one transaction. The same one from the same page only leads to its outcome.

    A form has acted when the view redirects, or says so with `acted`. A refused one may come again.
    """

    @wraps(view)
    def guarded(request: HttpRequest, *args: Any, **kwargs: Any) -> HttpResponse:
        if request.method != "POST":
            return view(request, *args, **kwargs)
        digest = _digest(request)  # reads the upload before anything is locked
        with transaction.atomic():
            if digest is None:
                return view(request, *args, **kwargs)
            _wait_for_twin(digest)
            if receipt := Receipt.objects.filter(digest=digest).first():
                default = _("This had already been sent, so it was not done a second time.")
                messages.info(request, receipt.message or default)
                return HttpResponseRedirect(receipt.location)
            response = view(request, *args, **kwargs)
            location, message = getattr(response, "on_repeat", (response.get("Location"), ""))
            if location:
                Receipt.objects.create(digest=digest, location=location, message=message)
            return response

    guarded.acts_once = True  # type: ignore[attr-defined]
    return guarded


def acted(response: HttpResponse, *, location: str, message: str) -> HttpResponse:
    """For a reply that shows a secret. A repeat leads to `location`, which says `message`."""
    response.on_repeat = (location, message)  # type: ignore[attr-defined]
    return response


def _wait_for_twin(digest: str) -> None:
    """Until one that is still under way has ended. SQLite runs one transaction at a time anyway."""
    if connection.vendor == "postgresql":
        with connection.cursor() as cursor:
            cursor.execute("SELECT pg_advisory_xact_lock(%s)", [int(digest[:15], 16)])


def forget_old_receipts() -> None:
    Receipt.objects.filter(at__lt=timezone.now() - KEPT_FOR).delete()


def _digest(request: HttpRequest) -> str | None:
    """Keyed, since a form may hold a password or a blind rating."""
    # Django masks the token anew for each page that it draws. The bare secret names no page.
    if len(request.POST.get("csrfmiddlewaretoken", "")) != CSRF_TOKEN_LENGTH:
        return None
    files = [(file.name, file.size) for _name, each in request.FILES.lists() for file in each]
    sent = (request.user.pk, request.get_full_path(), sorted(request.POST.lists()), files)
    return salted_hmac("receipt", ascii(sent), algorithm="sha256").hexdigest()
