"""The peers of a rating's save: Django views that write one row, in the same server."""

from django.contrib.auth.decorators import login_not_required
from django.http import HttpRequest, JsonResponse
from django.urls import include, path

from apps.core.models import Change


def write_one_row(request: HttpRequest) -> JsonResponse:
    Change.objects.create(verb=Change.Verb.CREATE, subject="benchmark")
    return JsonResponse({"saved": True})


@login_not_required
def write_one_row_for_anyone(request: HttpRequest) -> JsonResponse:
    return write_one_row(request)


urlpatterns = [
    path("bare/signed-in/", write_one_row),
    path("bare/anyone/", write_one_row_for_anyone),
    path("", include("fmea_site.urls")),
]
