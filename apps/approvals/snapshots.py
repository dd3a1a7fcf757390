"""A project's inputs and results at one moment: as they stand, or as they were approved."""

from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

from pydantic_core import from_json

from apps.approvals.outline import Outline
from apps.core.packing import packed
from apps.core.snapshots import consistent_read
from apps.exchange.reading import read_scored_study
from apps.exchange.studyfile import schema
from apps.exchange.writing import Json, as_json
from apps.library.risk_models.base import WordedModel
from apps.projects.access import find
from apps.projects.models import Project, Revision
from apps.results.frozen import read_frozen, with_every_method
from apps.results.schema import StudyResult
from apps.results.stored_rows import as_text, read_lazily
from apps.results.warning_sentences import warning_sentences
from apps.sensitivity.summary import summary_of


@dataclass(frozen=True)
class Snapshot:
    """`study` and `result` list the failure modes, and their actions, in the same order."""

    revision: Revision | None
    """None for the project as it stands."""
    study: Json
    result: StudyResult
    sensitivity: Json | None
    anonymous: bool
    """If set, whoever shows `study` must not say whose a rating or a comparison is."""

    @cached_property
    def head(self) -> schema.StudyFile:
        """All but the failure modes, which are many, with every default filled in."""
        return schema.StudyFile.model_validate(self.study | {"failure_modes": []})

    @cached_property
    def model(self) -> WordedModel:
        """The study's own, which the project may have left since."""
        return self.head.worded_model

    @cached_property
    def outline(self) -> Outline:
        return Outline(self.head.structure)

    def failure_mode(self, index: int) -> schema.FailureMode:
        return schema.FailureMode.model_validate(self.study["failure_modes"][index])


class Frozen(NamedTuple):
    """The texts that a revision keeps, as they are stored."""

    study: str
    result: str


def as_closed(project_id: int) -> Frozen:
    """What approving the project now would freeze."""
    snapshot = as_it_stands(project_id)
    return Frozen(
        as_text(snapshot.study | {"stage": Project.Stage.CLOSED.value}),
        packed(as_text({**snapshot.result, "sensitivity": snapshot.sensitivity})),
    )


def as_it_stands(project_id: int) -> Snapshot:
    """Raises Blind while a round is open."""
    with consistent_read():
        project = find(Project.objects.all(), project_id)
        study, result = read_scored_study(project)
        return Snapshot(None, as_json(study), result, summary_of(project), project.anonymous)


def as_approved(revision: Revision, *, lazily: bool = False) -> Snapshot:
    """Nothing is scored again. Only the warnings are put into the reader's language.

    `lazily` is for a reader of few rows and no warnings: the failure modes may then be `Lines`.
    """
    if lazily and (study := read_lazily(revision.frozen_study)):
        result = read_lazily(revision.frozen_result, with_every_method)
    else:
        study = from_json(revision.frozen_study)
        result = read_frozen(from_json(revision.frozen_result), study)
        result["warnings"] = warning_sentences(result)
    sensitivity = result.pop("sensitivity", None)
    anonymous = study.get("anonymous") or revision.project.anonymous
    return Snapshot(revision, study, result, sensitivity, anonymous)
