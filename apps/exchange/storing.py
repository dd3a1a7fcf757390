"""From a checked study file to rows. Callers decide who may; the parser has validated."""

import json
from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence
from typing import Any, TypeVar
from uuid import uuid4

from django.db import connection
from django.db.models import Model
from django.utils import timezone

from apps.actions.models import (
    Acceptance,
    Action,
    ActionDocument,
    ActionPhoto,
    ActionRating,
    AfterRating,
    EarlierAfterRating,
)
from apps.actions.pdfs import store_pdfs
from apps.core.bulk import insert
from apps.core.images import store_images
from apps.core.models import Image
from apps.core.searching import search_key
from apps.exchange import columns
from apps.exchange.foundation import store_foundation
from apps.exchange.incidents import store_incidents
from apps.exchange.structure import StructureStore
from apps.exchange.studyfile import schema
from apps.exchange.studyfile.actions import read_pdfs
from apps.exchange.studyfile.levels import Positions
from apps.exchange.studyfile.moments import latest_moment
from apps.projects.chains import LINKS
from apps.projects.identities import usual_identity
from apps.projects.models import (
    AgreedRating,
    Comment,
    Comparison,
    Expert,
    FailureMode,
    FailureModeComparison,
    FailureModePhoto,
    Member,
    Project,
    Rating,
    ReportChoice,
    Revision,
    Round,
    Signature,
)
from apps.projects.numbering import highest_number
from apps.reuse.models import ChecklistAnswer
from apps.sensitivity.models import Scenario

M = TypeVar("M", bound=Model)


def new_project(study: schema.StudyFile, **fields: Any) -> Project:
    """Unsaved."""
    frozen = [revision.study for revision in study.revisions if revision.study]
    printed = highest_number(mode["ref"] for each in frozen for mode in each["failure_modes"])
    return Project(
        last_moment=latest_moment(study),
        retired_number=max(study.retired_number, printed),
        **study.pick(*columns.PROJECT, "archived"),
        **study.record.pick(*columns.RECORD),
        people=[person.model_dump() for person in study.record.people],
        **study.settings.model_dump(),
        **study.own_definitions,
        **fields,
    )


def fill_project(project: Project, study: schema.StudyFile, images: Mapping[str, Image]) -> None:
    """Inside the caller's transaction. A photo that is not in `images` is stored already."""
    store_images(*images.values())
    store_pdfs(*read_pdfs(study))
    rows = _Rows(project, study, {name: image.sha256 for name, image in images.items()})
    rows.add_logo()
    rows.add_comparisons()
    rows.add_ratings()
    rows.add_discussion()
    rows.add_actions()
    store_incidents(project, study, rows.modes)
    rows.add_checklist_answers()
    rows.add_revisions()
    if study.report:
        ReportChoice.objects.create(project=project, **study.report.model_dump())
    if study.foundation:
        store_foundation(project, study.foundation, rows.modes)
    _create(Scenario(project=project, **each.model_dump()) for each in study.scenarios)


class _Rows:
    def __init__(self, project: Project, study: schema.StudyFile, renamed: dict[str, str]) -> None:
        self.project, self.study = project, study
        # Cleaning a photo that came from elsewhere changes its hash.
        self.renamed = {old: new for old, new in renamed.items() if old != new}
        self.positions, self.levels = (
            Positions(study.worded_model),
            columns.levels(study.worded_model),
        )
        self.members = self._add_members()
        self.modes = self._add_failure_modes()
        self.rounds = self._add_rounds()

    def _add_members(self) -> dict[str, int]:
        members = _create(
            Member(project=self.project, key=person.id, rates=rates, **person.pick(*columns.MEMBER))
            for group, rates in ((self.study.members, True), (self.study.participants, False))
            for person in group
        )
        return {member.key: member.pk for member in members}

    def _member(self, key: str | None) -> int | None:
        return None if key is None else self.members[key]

    def _add_failure_modes(self) -> dict[str, int]:
        shortlist = self.study.shortlist
        structure = StructureStore(self.project, self.study.structure)
        texts = (*columns.FAILURE_MODE, "search_name", "identity")
        was_frozen = any(each.approved_at for each in self.study.revisions)
        insert(
            FailureMode,
            ("project", "position", "shortlisted", "proposed_by", *LINKS, *texts),
            (
                (
                    *(self.project.pk, position, mode.ref in shortlist),
                    self._member(mode.proposed_by),
                    *structure.links(mode),
                    *mode.pick(*columns.FAILURE_MODE).values(),
                    search_key(mode.name),
                    (mode.identity or usual_identity(mode.ref)) if was_frozen else "",
                )
                for position, mode in enumerate(self.study.failure_modes)
            ),
        )
        return dict(self.project.failure_modes.values_list("ref", "pk"))

    def add_logo(self) -> None:
        if logo := self.study.record.logo:
            self.project.logo_id = self.renamed.get(logo.sha256, logo.sha256)
            self.project.save(update_fields=["logo"])

    def add_comparisons(self) -> None:
        study, topics = self.study, Comparison.Topic
        experts = _create(Expert(project=self.project, name=each.name) for each in study.experts)
        _create(
            Comparison(topic=topics.COMPETENCE, expert=row, first=first, second=second, term=term)
            for row, expert in zip(experts, study.experts, strict=True)
            for first, second, term in expert.competence_comparisons
        )
        _create(
            Comparison(
                topic=topic,
                member_id=self.members[person.id],
                first=first,
                second=second,
                term=term,
            )
            for person in study.people
            for topic, answers in (
                (topics.FACTORS, person.factor_comparisons),
                (topics.ACTIONS, person.action_comparisons),
            )
            for first, second, term in answers
        )
        _create(
            FailureModeComparison(
                member_id=self.members[person.id],
                first_id=self.modes[first],
                second_id=self.modes[second],
                term=term,
            )
            for person in study.people
            for first, second, term in person.failure_mode_comparisons
        )

    def add_ratings(self) -> None:
        for mode in self.study.failure_modes:
            if mode.joined_at:  # few have it, so it is not among the columns of the bulk insert
                FailureMode.objects.filter(pk=self.modes[mode.ref]).update(joined_at=mode.joined_at)
        rounds = self.rounds
        first = min(rounds, default=1)
        insert(
            Rating,
            ("round", "failure_mode", "member", *self.levels, "severity_only"),
            (
                (
                    rounds[each.round or first],
                    self.modes[mode.ref],
                    *self._levels(key, each),
                    bool(each.severity_only),
                )
                for mode in self.study.failure_modes
                for key, rating in mode.ratings.items()
                if rating
                for each in (*(rating.earlier or ()), rating)
            ),
        )
        _create(
            AgreedRating(
                failure_mode_id=self.modes[mode.ref],
                note=each.note or "",
                agreed_at=each.agreed_at,
                ended_at=end,
                severity_only=bool(each.severity_only),
                **dict(zip(self.levels, self.positions(each), strict=False)),
            )
            for mode in self.study.failure_modes
            for each, end in mode.agreed_ratings
            if each.agreed_at  # the parser has dated each
        )

    def _add_rounds(self) -> dict[int, int]:
        study = self.study
        has_begun = study.stage != Project.Stage.SETUP or any(
            any(mode.ratings.values()) or any(each.scored_in_round for each in mode.actions)
            for mode in study.failure_modes
        )
        given = study.rounds or ([schema.Round(number=1)] if has_begun else [])
        rounds = [Round(project=self.project, **each.pick(*columns.ROUND)) for each in given]
        if self.project.is_blind:
            latest = rounds[-1]
            latest.is_open, latest.revealed_at = True, None
            latest.opened_at = latest.opened_at or timezone.now()
        _create(rounds)
        for row, each in zip(rounds, given, strict=True):
            _create(
                Round.chosen.through(round_id=row.pk, failuremode_id=self.modes[ref])
                for ref in dict.fromkeys(each.chosen)
            )
        return {row.number: row.pk for row in rounds}

    def _levels(self, key: str, rating: schema.Levels) -> tuple[Any, ...]:
        return (
            self.members[key],
            *[position or None for position in self.positions(rating)],
            rating.note or "",
            bool(rating.from_paper),
        )

    def add_discussion(self) -> None:
        modes = [(self.modes[mode.ref], mode) for mode in self.study.failure_modes]
        _create(
            FailureModePhoto(failure_mode_id=pk, **self._photo(photo))
            for pk, mode in modes
            for photo in mode.photos
        )
        _create(
            Comment(
                failure_mode_id=pk,
                author_id=self._member(comment.author),
                **_given(comment, columns.COMMENT),
            )
            for pk, mode in modes
            for comment in mode.comments
        )
        _create(
            Acceptance(
                failure_mode_id=pk,
                given_for=acceptance.accepted_risk,
                **acceptance.pick(*columns.ACCEPTANCE),
            )
            for pk, mode in modes
            for acceptance in mode.acceptances
        )

    def _photo(self, photo: schema.Photo) -> dict[str, str]:
        return {"image_id": self.renamed.get(photo.sha256, photo.sha256), "caption": photo.caption}

    def add_actions(self) -> None:
        planned = [(mode, action) for mode in self.study.failure_modes for action in mode.actions]
        groups: dict[int, str] = defaultdict(lambda: uuid4().hex)
        stored_moment = connection.ops.adapt_datetimefield_value
        insert(
            Action,
            ("failure_mode", "owner", "group", *columns.ACTION, *columns.ACTION_MOMENTS),
            (
                (
                    self.modes[mode.ref],
                    self._member(each.owner),
                    each.group and groups[each.group],
                    *each.pick(*columns.ACTION).values(),
                    *map(stored_moment, each.pick(*columns.ACTION_MOMENTS).values()),
                )
                for mode, each in planned
            ),
        )
        rows = Action.objects.filter(failure_mode__project=self.project).order_by("pk")
        ids = rows.values_list("pk", flat=True)  # they rise in the order of insertion
        actions = [(pk, action) for pk, (_mode, action) in zip(ids, planned, strict=True)]
        _create(
            ActionPhoto(action_id=pk, **self._photo(photo))
            for pk, action in actions
            for photo in action.photos
        )
        _create(
            ActionDocument(action_id=pk, pdf_id=document.sha256, name=document.name)
            for pk, action in actions
            for document in action.documents
        )
        usual = self.study.last_round_of_actions
        insert(
            ActionRating,
            ("action", "member", "round", "scores", "from_paper"),
            ((pk, *row) for pk, action in actions for row in self._scores_by_round(action, usual)),
        )
        insert(
            AfterRating,
            ("action", "member", *self.levels),
            (
                (pk, *self._levels(key, rating))
                for pk, action in actions
                for key, rating in action.ratings_after.items()
                if rating
            ),
        )
        insert(
            EarlierAfterRating,
            ("action", "number", "revealed_at", "member", *self.levels),
            (
                (pk, number, stored_moment(each.revealed_at), *self._levels(key, rating))
                for pk, action in actions
                for number, each in enumerate(action.earlier_ratings_after, start=1)
                for key, rating in each.ratings.items()
                if rating
            ),
        )

    def _scores_by_round(
        self, action: schema.Action, usual: int | None
    ) -> Iterator[tuple[Any, ...]]:
        latest = [
            (key, action.scored_in_round.get(key, usual), scores, key in action.ratings_from_paper)
            for key, scores in action.ratings.items()
            if scores is not None
        ]
        earlier = [(e.member, e.round, e.scores, e.from_paper) for e in action.earlier_ratings]
        for key, number, scores, from_paper in (*earlier, *latest):
            yield self.members[key], self.rounds.get(number or 0), _scores(scores), from_paper

    def add_checklist_answers(self) -> None:
        _create(
            ChecklistAnswer(
                project=self.project,
                failure_mode_id=self.modes.get(each.failure_mode or ""),
                **each.pick(*columns.CHECKLIST_ANSWER),
            )
            for each in self.study.checklist_answers
        )

    def add_revisions(self) -> None:
        for revision in self.study.revisions:
            row = Revision.objects.create(
                project=self.project,
                imported=revision.approved_at is not None,
                frozen_study=self._frozen(revision.study),
                frozen_result=self._frozen(revision.result),
                **_given(revision, columns.REVISION),
            )
            _create(
                Signature(
                    revision=row,
                    member_id=self._member(signature.member),
                    **signature.pick(*columns.SIGNATURE),
                )
                for signature in revision.signatures
            )

    def _frozen(self, document: dict[str, Any] | None) -> str:
        text = json.dumps(document, ensure_ascii=False) if document else ""
        for old, new in self.renamed.items():
            text = text.replace(old, new)
        return text


def _given(part: schema.Part, names: Sequence[str]) -> dict[str, Any]:
    """Leaves an absent time to the model's default."""
    return {name: value for name, value in part.pick(*names).items() if value is not None}


def _scores(scores: Mapping[str, float | None]) -> str:
    return json.dumps({key: score for key, score in scores.items() if score is not None})


def _create(instances: Iterable[M]) -> list[M]:
    rows = list(instances)
    if rows:
        type(rows[0])._base_manager.bulk_create(rows, batch_size=1000)
    return rows
