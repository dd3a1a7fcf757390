"""What a report is about: one study with its result, either approved or as it stands."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from datetime import date
from functools import cached_property
from typing import Any, cast

from django.utils import timezone
from django.utils.translation import gettext as _

from apps.core.errors import NotFound
from apps.exchange.scoring import score_study
from apps.exchange.studyfile import schema
from apps.exchange.studyfile.parser import parse_snapshot, read_images
from apps.library.risk_models.base import WordedModel
from apps.projects.models import Revision, Signature
from apps.results.document import in_order_of_work
from apps.results.frozen import read_frozen
from apps.results.schema import AcceptanceResult, FailureModeResult, StudyResult

Photos = Callable[[str], bytes]
"""From a photo's SHA-256 to its JPEG."""


@dataclass(frozen=True)
class Approval:
    signatures: Sequence[Signature | schema.Signature]
    from_file: bool
    """Nobody signed here: a study file says that they did."""


@dataclass(frozen=True)
class Subject:
    study: schema.StudyFile
    result: StudyResult
    revisions: Sequence[Revision | schema.Revision] = ()
    """Up to the one reported on. Later ones would change how an approved report reads."""
    approval: Approval | None = None
    sensitivity: dict[str, Any] | None = None
    photos: Photos | None = None
    logo: bytes | None = None
    chapters_left_out: frozenset[str] = frozenset()
    whole: "Subject | None" = None
    """What it was narrowed from, if it has only some departments."""

    def prints(self, chapter: str) -> bool:
        return chapter not in self.chapters_left_out

    def photo(self, sha256: str) -> bytes:
        assert self.photos
        return self.photos(sha256)

    @cached_property
    def model(self) -> WordedModel:
        return self.study.worded_model

    @property
    def is_draft(self) -> bool:
        return self.approval is None

    @cached_property
    def as_of(self) -> date:
        """The day against which actions are overdue and acceptances have run out."""
        return timezone.localdate(None if self.is_draft else self.revisions[-1].approved_at)

    @property
    def status(self) -> str:
        latest = self.revisions[-1] if self.revisions else None
        names = {"number": latest.number if latest else 1}
        if not self.is_draft:
            return _("Revision %(number)d, approved") % names
        if latest and latest.approved_at:
            return _("Draft, with the follow-up since revision %(number)d") % names
        return _("Draft of revision %(number)d, not approved") % names

    @cached_property
    def ranking(self) -> list[tuple[schema.FailureMode, FailureModeResult]]:
        """In the order of work."""
        modes = {mode.ref: mode for mode in self.study.failure_modes}
        return [(modes[row["ref"]], row) for row in in_order_of_work(self.result["failure_modes"])]

    @cached_property
    def refs_to_review(self) -> set[str]:
        """Nobody has rated these since an incident."""
        modes = self.study.failure_modes
        return {mode.ref for mode in modes if any(each.review_needed for each in mode.incidents)}

    @cached_property
    def has_burdens(self) -> bool:
        rows = self.result["failure_modes"]
        return any(action["burden"] is not None for row in rows for action in row["actions"])

    def is_in_force(self, acceptance: schema.Acceptance, state: AcceptanceResult) -> bool:
        return acceptance.accepted_on <= self.as_of <= acceptance.until and not state["lapsed"]


def subject_of_file(study: schema.StudyFile, number: int | None, *, photos: bool) -> Subject:
    """Approved revision `number`, or with None the study as it stands."""
    images = read_images(study) if photos else {}
    source: Photos | None = (lambda sha256: bytes(images[sha256].content)) if photos else None

    def logo(of: schema.StudyFile) -> bytes | None:
        if not of.record.logo or (name := of.record.logo.sha256) not in study.images:
            return None
        alone = study.model_copy(update={"images": {name: study.images[name]}})
        return bytes((images or read_images(alone))[name].content)

    if number is None:
        return Subject(study, score_study(study), study.revisions, None, None, source, logo(study))
    for count, revision in enumerate(study.revisions, start=1):
        if revision.number == number and revision.study and revision.result:
            approval = Approval(revision.signatures, from_file=True)
            revisions = study.revisions[:count]
            frozen = parse_snapshot(revision.study)
            result = read_frozen(cast(StudyResult, revision.result), revision.study)
            frozen.anonymous |= study.anonymous
            sensitivity = revision.result.get("sensitivity")
            return Subject(frozen, result, revisions, approval, sensitivity, source, logo(frozen))
    raise no_such_revision(number)


def no_such_revision(number: int) -> NotFound:
    return NotFound(_("There is no approved revision %(number)d.") % {"number": number})
