"""Static files are served under /static/VERSION/, so that an upgrade meets no cached script.

The version is a folder, not a part of each name, so modules that import one another share it.
"""

from hashlib import sha256
from importlib import metadata
from pathlib import Path

from django.conf import settings
from django.http import HttpRequest, HttpResponseBase
from whitenoise.middleware import WhiteNoiseMiddleware

PACKAGES_WITH_STATIC_FILES = ("Django", "django-htmx", "drf-spectacular-sidecar")


def static_version(folder: Path) -> str:
    digest = sha256(" ".join(map(metadata.version, PACKAGES_WITH_STATIC_FILES)).encode())
    for path in sorted(filter(Path.is_file, folder.rglob("*"))):
        digest.update(path.relative_to(folder).as_posix().encode() + path.read_bytes())
    return digest.hexdigest()[:12]


class StaticFilesMiddleware(WhiteNoiseMiddleware):
    """An address without a version works too, but only one with it is cached for long."""

    def __call__(self, request: HttpRequest) -> HttpResponseBase:
        name = request.path_info.removeprefix(settings.STATIC_URL)
        if name == request.path_info:
            return super().__call__(request)
        request.path_info = self.static_prefix + name
        response = super().__call__(request)
        if response.status_code == 200 and not settings.DEBUG:
            response["Cache-Control"] = "max-age=31536000, public, immutable"
        return response
