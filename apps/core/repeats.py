"""A form that is sent twice, by a reload, a double tap or a lost reply, acts once."""

from collections.abc import Callable
from datetime import timedelta
from functools import wraps
from typing import Any

from django.contrib import messages
from django.db import transaction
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
            # A twin that is still under way holds this key, so the insert waits for its outcome.
            receipt, is_first = Receipt.objects.get_or_create(digest=digest)
            if not is_first:
                default = _("This had already been sent, so it was not done a second time.")
                messages.info(request, receipt.message or default)
                return HttpResponseRedirect(receipt.location)
            response = view(request, *args, **kwargs)
            _keep(receipt, response)
            return response

    guarded.acts_once = True  # type: ignore[attr-defined]
    return guarded


def acted(response: HttpResponse, *, location: str, message: str) -> HttpResponse:
    """For a reply that shows a secret. A repeat leads to `location`, which says `message`."""
    response.on_repeat = (location, message)  # type: ignore[attr-defined]
    return response


def _keep(receipt: Receipt, response: HttpResponse) -> None:
    receipt.location, receipt.message = getattr(
        response, "on_repeat", (response.get("Location", ""), "")
    )
    if receipt.location:
        receipt.save()
    else:
        receipt.delete()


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
