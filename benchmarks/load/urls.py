"""The peer of a rating's save: a Django view that writes one row, in the same server."""

from django.http import HttpRequest, JsonResponse
from django.urls import include, path

from apps.core.models import Change


def write_one_row(request: HttpRequest) -> JsonResponse:
    Change.objects.create(verb=Change.Verb.CREATE, subject="benchmark")
    return JsonResponse({"saved": True})


urlpatterns = [
    path("bare/", write_one_row),
    path("", include("fmea_site.urls")),
]
