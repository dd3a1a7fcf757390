"""The way in: whatever `parse_study` returns can be stored and scored."""

import base64
import hashlib
from collections.abc import Iterator
from datetime import date
from typing import Any

from django.utils.translation import gettext as _

from apps.core.dates import doubt_about
from apps.core.errors import Invalid
from apps.core.images import prepare_image
from apps.core.models import Image
from apps.exchange.studyfile import schema
from apps.exchange.studyfile.actions import check_documents, read_pdfs, untie_differing
from apps.exchange.studyfile.checks import check
from apps.exchange.studyfile.decoding import decode, require_plain
from apps.exchange.studyfile.frozen import check_result
from apps.exchange.studyfile.moments import fill_in_moments
from apps.exchange.studyfile.places import Path, place_of, quote, refusal
from apps.exchange.studyfile.schema import FORMAT, StudyFile
from apps.exchange.studyfile.severities import differing_severities
from apps.exchange.studyfile.shape import drop_unknown_keys, shaped
from apps.exchange.studyfile.versions import NEWEST


def parse_study(data: bytes | dict[str, Any]) -> StudyFile:
    """Raises Invalid with the place at fault. What was passed over is in `.warnings`."""
    study = _checked(decode(data) if isinstance(data, bytes) else data)
    require_plain(dict.fromkeys(study.images), ("images",))
    _check_photos(study, study.images, ())
    require_plain(dict.fromkeys(study.files), ("files",))
    check_documents(study, [pdf.sha256 for pdf in read_pdfs(study)], ())
    for index, revision in enumerate(study.revisions):
        _check_revision(study, revision, ("revisions", index))
    if study.stage == "closed" and not (study.revisions and study.revisions[-1].approved_at):
        raise refusal(("stage",), _("A closed study must end with an approved revision."))
    study.warnings.extend(_doubtful_dates(study))
    fill_in_moments(study)
    return study


def parse_snapshot(document: Any) -> StudyFile:
    """What `write_study` wrote: a study that names its photos but does not hold them."""
    study = _checked(document)
    fill_in_moments(study)
    return study


def _checked(document: Any) -> StudyFile:
    _check_format(document)
    study = shaped(StudyFile.model_validate, document)
    warnings = drop_unknown_keys(study)
    check(study)
    study.warnings.extend([*warnings, *untie_differing(study), *differing_severities(study)])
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
    names = {"version": quote(version), "known": NEWEST}
    if isinstance(version, int | float) and version > NEWEST:
        message = _(
            "This file has version %(version)s, which is newer than version %(known)d that this "
            "program reads. Update the program."
        )
        raise refusal(("version",), message % names)
    if version not in range(1, NEWEST + 1) or isinstance(version, bool):
        message = _("The version must be a whole number from 1 to %(known)d.")
        raise refusal(("version",), message % names)


def _doubtful_dates(study: StudyFile) -> Iterator[str]:
    """No refusal: release 1.0 stored and exported such dates."""
    parts: list[tuple[Path, object]] = [(("record",), study.record)]
    for row, mode in enumerate(study.failure_modes):
        for kind in ("actions", "acceptances"):
            for index, part in enumerate(getattr(mode, kind)):
                parts.append((("failure_modes", row, kind, index), part))
    for at, part in parts:
        for name, value in vars(part).items():
            if type(value) is date and (doubt := doubt_about(value)):
                yield f"{place_of((*at, name))}: {doubt}"


def _check_photos(study: StudyFile, images: dict[str, str], at: Path) -> None:
    if (logo := study.record.logo) and logo.sha256 not in images:
        here: Path = (*at, "record", "logo", "sha256")
        raise refusal(here, _("This photo is not among the file's images."))
    for row, mode in enumerate(study.failure_modes):
        subjects: list[tuple[Path, schema.FailureMode | schema.Action]] = [((), mode)]
        subjects += [(("actions", index), action) for index, action in enumerate(mode.actions)]
        for below, subject in subjects:
            for index, photo in enumerate(subject.photos):
                if photo.sha256 not in images:
                    here = (*at, "failure_modes", row, *below, "photos", index, "sha256")
                    raise refusal(here, _("This photo is not among the file's images."))


def _check_revision(study: StudyFile, revision: schema.Revision, at: Path) -> None:
    if revision.approved_at is None:
        if revision is not study.revisions[-1] or revision.study or revision.result:
            raise refusal((*at, "approved_at"), _("This is missing."))
        return
    if not revision.study or not revision.result:
        raise refusal((*at, "result" if revision.study else "study"), _("This is missing."))
    # Both are stored as they came, keys that mean nothing here included.
    require_plain(revision.study, (*at, "study"))
    require_plain(revision.result, (*at, "result"))
    try:
        frozen = parse_snapshot(revision.study)
    except Invalid as error:
        place = f"{place_of((*at, 'study'))}.{error.place}".removesuffix(".")
        raise Invalid(error.message, place=place) from None
    _check_photos(frozen, study.images, (*at, "study"))
    check_documents(frozen, study.files, (*at, "study"))
    study.warnings.extend(check_result(revision.result, frozen, (*at, "result")))
