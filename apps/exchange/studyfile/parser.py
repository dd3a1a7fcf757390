"""The way in: whatever `parse_study` returns can be stored and scored."""

import base64
import hashlib
import math
from typing import Any

from django.utils.translation import gettext as _

from apps.core.errors import Invalid
from apps.core.images import prepare_image
from apps.core.models import Image
from apps.core.text import is_storable
from apps.exchange.studyfile import schema
from apps.exchange.studyfile.checks import check
from apps.exchange.studyfile.decoding import decode, walk
from apps.exchange.studyfile.places import Path, place_of, quote, refusal
from apps.exchange.studyfile.schema import FORMAT, VERSION, StudyFile
from apps.exchange.studyfile.shape import drop_unknown_keys, shaped

DEEPEST_RESULT = 20


def parse_study(data: bytes | dict[str, Any]) -> StudyFile:
    """Raises Invalid with the place at fault. What was passed over is in `.warnings`."""
    study = parse_snapshot(decode(data) if isinstance(data, bytes) else data)
    _check_photos(study, study.images, ())
    for index, revision in enumerate(study.revisions):
        _check_revision(study, revision, ("revisions", index))
    if study.stage == "closed" and not (study.revisions and study.revisions[-1].approved_at):
        raise refusal(("stage",), _("A closed study must end with an approved revision."))
    return study


def parse_snapshot(document: Any) -> StudyFile:
    """What `write_study` wrote: a study that names its photos but does not hold them."""
    _check_format(document)
    study = shaped(StudyFile.model_validate, document)
    warnings = drop_unknown_keys(study)
    check(study)
    study.warnings.extend(warnings)
    return study


def read_images(study: StudyFile) -> dict[str, Image]:
    """The file's photos by the names it gives them, cleaned as any upload is. This is slow."""
    images = {}
    for sha256, encoded in study.images.items():
        at = ("images", sha256)
        try:
            content = base64.b64decode(encoded, validate=True)
        except ValueError:
            raise refusal(at, _("This is not valid base64.")) from None
        if hashlib.sha256(content).hexdigest() != sha256:
            raise refusal(at, _("The photo is damaged: its key is not its SHA-256."))
        images[sha256] = prepare_image(content, place=place_of(at))
    return images


def _check_format(document: Any) -> None:
    if not isinstance(document, dict):
        raise Invalid(_("This is not a study file: it must be one JSON object."))
    if document.get("format") != FORMAT:
        message = _('This is not a study file: the format must be "%(format)s".')
        raise refusal(("format",), message % {"format": FORMAT})
    version = document.get("version")
    names = {"version": quote(version), "known": VERSION}
    if type(version) in (int, float) and version > VERSION:
        message = _(
            "This file has version %(version)s, which is newer than version %(known)d that this "
            "program reads. Update the program."
        )
        raise refusal(("version",), message % names)
    if version != VERSION or isinstance(version, bool):
        raise refusal(("version",), _("The version must be the number %(known)d.") % names)


def _check_photos(study: StudyFile, images: dict[str, str], at: Path) -> None:
    for photo in study.photos:
        if photo.sha256 not in images:
            message = _("The photo %(name)s is used but is not in the file.")
            raise refusal((*at, "images"), message % {"name": quote(photo.sha256)})


def _check_revision(study: StudyFile, revision: schema.Revision, at: Path) -> None:
    if revision.approved_at is None:
        if revision is not study.revisions[-1] or revision.study or revision.result:
            raise refusal((*at, "approved_at"), _("This is missing."))
        return
    for name in ("study", "result"):
        if not getattr(revision, name):
            raise refusal((*at, name), _("This is missing."))
        _check_plain(getattr(revision, name), (*at, name))
    try:
        frozen = parse_snapshot(revision.study)
    except Invalid as error:
        raise Invalid(error.message, place=f"{place_of((*at, 'study'))}.{error.place}") from None
    _check_photos(frozen, study.images, ())
    _check_result(revision.result, frozen, (*at, "result"))


def _check_plain(document: Any, at: Path) -> None:
    """Frozen JSON is stored as it came, so all of it must be fit to store and to write again."""
    for path, value in walk(document):
        texts = (each for each in (*path[-1:], value) if isinstance(each, str))
        if (
            len(path) > DEEPEST_RESULT
            or not all(map(is_storable, texts))
            or (isinstance(value, float) and not math.isfinite(value))
        ):
            raise refusal((*at, *path), _("This value does not fit here."))


def _check_result(result: Any, frozen: StudyFile, at: Path) -> None:
    pass
