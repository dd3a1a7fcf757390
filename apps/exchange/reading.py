"""From rows to a typed study. Callers decide who may, and hold the project still meanwhile."""

import base64
import json
from collections import defaultdict
from collections.abc import Mapping
from typing import Any

from django.db.models import QuerySet

from apps.actions.models import Acceptance, Pdf
from apps.core.errors import Blind
from apps.core.models import Image
from apps.exchange import columns
from apps.exchange.actions import ActionReader
from apps.exchange.foundation import read_foundation
from apps.exchange.incidents import read_incidents
from apps.exchange.parts import Raters, fields_of, grouped, part, photo_of
from apps.exchange.scoring import score_study
from apps.exchange.structure import StructureReader
from apps.exchange.studyfile import schema
from apps.exchange.studyfile.moments import fill_in_moments
from apps.exchange.studyfile.versions import NEWEST
from apps.projects.identities import identities, usual_identity
from apps.projects.models import (
    AgreedRating,
    Comment,
    Comparison,
    FailureModeComparison,
    FailureModePhoto,
    Member,
    Project,
    Rating,
    ReportChoice,
    Round,
    Signature,
)
from apps.projects.numbering import highest_number, highest_number_used
from apps.results.schema import StudyResult


def read_study(project: Project, *, with_everyone: bool = False) -> schema.StudyFile:
    """The project as it stands, without revisions or the photos' content: what approval freezes.

    It holds the ratings of an open round, but never unrevealed ratings after an action.
    `with_everyone` is for a record to be signed, which also names those who only facilitate.
    """
    reader = _Reader(project)
    if with_everyone:
        reader.raters.mentioned.update(reader.raters.keys)
    return reader.study()


def read_scored_study(project: Project) -> tuple[schema.StudyFile, StudyResult]:
    """With its result, from one reading. Raises Blind while a round is open."""
    if project.is_blind:
        raise Blind
    study = read_study(project, with_everyone=True)
    fill_in_moments(study)
    return study, score_study(study)


def read_whole_study(project: Project) -> schema.StudyFile:
    reader = _Reader(project)
    revisions = reader.revisions()
    study = reader.study()
    photos, pdfs = _attached(study, revisions)
    study.images = _encoded(Image.objects.defer("thumbnail"), photos)
    study.files = _encoded(Pdf.objects.all(), pdfs)
    study.foundation = read_foundation(project)
    study.archived, study.revisions = project.archived, revisions
    study.report = read_report_choice(project)
    return study


def read_report_choice(project: Project) -> schema.ReportChoice | None:
    choice = ReportChoice.objects.filter(project=project).first()
    if choice is None:
        return None
    return part(schema.ReportChoice, **fields_of(choice, schema.ReportChoice.model_fields))


def _attached(
    study: schema.StudyFile, revisions: list[schema.Revision]
) -> tuple[set[str], set[str]]:
    """The SHA-256 of each picture, and of each PDF, that the study or a revision points to."""
    photos, pdfs = {study.record.logo.sha256} if study.record.logo else set(), set[str]()
    for mode in study.failure_modes:
        photos.update(each.sha256 for each in mode.photos)
        for action in mode.actions:
            photos.update(each.sha256 for each in action.photos)
            pdfs.update(each.sha256 for each in action.documents)
    for frozen in (revision.study for revision in revisions if revision.study):
        if logo := (frozen.get("record") or {}).get("logo"):
            photos.add(logo["sha256"])
        for row in frozen["failure_modes"]:
            for subject in (row, *(row.get("actions") or ())):
                photos.update(each["sha256"] for each in subject.get("photos") or ())
                pdfs.update(each["sha256"] for each in subject.get("documents") or ())
    return photos, pdfs


def _encoded(files: QuerySet[Any], names: set[str]) -> dict[str, str]:
    found = files.in_bulk(names)
    return {key: base64.b64encode(found[key].content).decode() for key in sorted(found)}


class _Reader:
    def __init__(self, project: Project) -> None:
        self.project = project
        self.raters = Raters(project)
        self.refs = dict(project.failure_modes.values_list("pk", "ref"))
        self.structure = StructureReader(project)

    def study(self) -> schema.StudyFile:
        project = self.project
        rounds = self.rounds()
        modes = self.failure_modes(first_round=rounds[0].number if rounds else 1)
        experts, people = self.team()
        highest = highest_number_used(project)
        return part(
            schema.StudyFile,
            format=schema.FORMAT,
            version=NEWEST,
            **fields_of(project, columns.PROJECT),
            record=part(
                schema.Record,
                **fields_of(project, columns.RECORD),
                logo=project.logo_id and part(schema.Logo, sha256=project.logo_id),
                people=[part(schema.Person, **person) for person in project.people],
            ),
            settings=part(schema.Settings, **fields_of(project, columns.SETTINGS)),
            scale=project.scale_definition
            and schema.Scale.model_validate(project.scale_definition),
            model=project.model_definition,
            action_criteria=_criteria(project.action_criteria_definition),
            competence_criteria=_criteria(project.competence_criteria_definition),
            experts=experts,
            members=[people[member.pk] for member in self.raters.members if member.rates],
            participants=[people[m.pk] for m in self.raters.members if self.is_participant(m)],
            structure=self.structure.structure,
            failure_modes=modes,
            retired_number=highest if highest > highest_number(self.refs.values()) else 0,
            rounds=[] if list(map(vars, rounds)) == [vars(schema.Round(number=1))] else rounds,
            scenarios=[
                part(schema.Scenario, **fields_of(each, schema.Scenario.model_fields))
                for each in project.scenarios.all()
            ],
            checklist_answers=[
                part(
                    schema.ChecklistAnswer,
                    **fields_of(each, columns.CHECKLIST_ANSWER),
                    failure_mode=self.refs.get(each.failure_mode_id or 0),
                )
                for each in project.checklist_answers.all()
            ],
        )

    def is_participant(self, member: Member) -> bool:
        """Someone who only runs the project from their account is no part of its record."""
        only_facilitates = member.role == Member.Role.FACILITATOR and member.user_id is not None
        on_record = member.approver or member.title or member.certificate_number
        return not member.rates and bool(
            on_record or member.pk in self.raters.mentioned or not only_facilitates
        )

    def team(self) -> tuple[list[schema.Expert], dict[int, schema.Member]]:
        project = self.project
        answers: dict[tuple[str, int | None], list[tuple[str, ...]]] = defaultdict(list)
        for authors in ({"expert__project": project}, {"member__project": project}):
            for each in Comparison.objects.filter(**authors):
                author = each.expert_id or each.member_id
                answers[each.topic, author].append((each.first, each.second, each.term))
        for pair in FailureModeComparison.objects.filter(member__project=project):
            if pair.first_id in self.refs and pair.second_id in self.refs:
                refs = self.refs[pair.first_id], self.refs[pair.second_id]
                answers["failure_modes", pair.member_id].append((*refs, pair.term))
        topics = Comparison.Topic
        experts = [
            part(
                schema.Expert,
                name=expert.name,
                competence_comparisons=answers[topics.COMPETENCE, expert.pk],
            )
            for expert in project.experts.all()
        ]
        return experts, {
            member.pk: part(
                schema.Member,
                id=member.key,
                **fields_of(member, columns.MEMBER),
                factor_comparisons=answers[topics.FACTORS, member.pk],
                action_comparisons=answers[topics.ACTIONS, member.pk],
                failure_mode_comparisons=answers["failure_modes", member.pk],
            )
            for member in self.raters.members
        }

    def rounds(self) -> list[schema.Round]:
        links = Round.chosen.through.objects.filter(round__project=self.project)
        chosen = set(links.values_list("round_id", "failuremode_id"))
        return [
            part(
                schema.Round,
                **fields_of(each, columns.ROUND),
                chosen=[ref for pk, ref in self.refs.items() if (each.pk, pk) in chosen],
            )
            for each in self.project.rounds.all()
        ]

    def failure_modes(self, first_round: int) -> list[schema.FailureMode]:
        here = {"failure_mode__project": self.project, "failure_mode__deleted_at": None}
        ratings, actions = (
            self.ratings(here, first_round),
            ActionReader(self.project, self.raters).actions(here),
        )
        agreed = self.agreed(here)
        photos = grouped(FailureModePhoto.objects.filter(**here), "failure_mode_id", photo_of)
        comments = grouped(
            Comment.objects.filter(**here),
            "failure_mode_id",
            lambda row: part(
                schema.Comment,
                author=self.raters.key(row.author_id),
                **fields_of(row, columns.COMMENT),
            ),
        )
        acceptances = grouped(
            Acceptance.objects.filter(**here),
            "failure_mode_id",
            lambda row: part(
                schema.Acceptance,
                given_for=row.given_for and part(schema.AcceptedRisk, **row.given_for),
                **fields_of(row, columns.ACCEPTANCE),
            ),
        )
        incidents = read_incidents(self.project)
        modes = list(self.project.failure_modes.all())
        pairs = FailureModeComparison.objects.filter(
            member__project=self.project,
            member__rates=True,
            first__deleted_at=None,
            second__deleted_at=None,
        )
        compared = {pk for pair in pairs.values_list("first", "second") for pk in pair}
        known = identities(self.project)
        shortlist = {mode.pk for mode in modes if mode.shortlisted}
        # A file without marks shortlists whatever its members compared.
        marked = set() if compared == shortlist else compared | shortlist
        return [
            part(
                schema.FailureMode,
                **fields_of(mode, columns.FAILURE_MODE),
                **self.structure.links(mode),
                joined_at=mode.joined_at,
                identity="" if known[mode.pk] == usual_identity(mode.ref) else known[mode.pk],
                proposed_by=self.raters.key(mode.proposed_by_id),
                ratings=ratings.get(mode.pk, {}),
                **agreed.get(mode.pk, {}),
                actions=actions.get(mode.pk, []),
                photos=photos.get(mode.pk, []),
                comments=comments.get(mode.pk, []),
                acceptances=acceptances.get(mode.pk, []),
                incidents=incidents.get(mode.pk, []),
                shortlisted=mode.shortlisted if mode.pk in marked else None,
            )
            for mode in modes
        ]

    def ratings(
        self, here: Mapping[str, Any], first_round: int
    ) -> dict[int, dict[str, schema.Rating]]:
        rows = Rating.objects.filter(**here).order_by("member_id", "round__number")
        ratings: dict[int, dict[str, schema.Rating]] = defaultdict(dict)
        for mode, member, number, severity_only, *levels in rows.values_list(
            "failure_mode_id", "member_id", "round__number", "severity_only", *self.raters.levels
        ).iterator():
            rating, key = self.raters.rating(schema.Rating, *levels), str(self.raters.key(member))
            rating.severity_only = severity_only or None
            if number != first_round:
                rating.round = number
            if previous := ratings[mode].get(key):
                rating.earlier, previous.earlier = [*(previous.earlier or ()), previous], None
            ratings[mode][key] = rating
        return ratings

    def agreed(self, here: Mapping[str, Any]) -> dict[int, dict[str, Any]]:
        found: dict[int, dict[str, Any]] = defaultdict(lambda: {"earlier_agreed": []})
        for row in AgreedRating.objects.filter(**here):
            values = (*(getattr(row, each.field) for each in self.raters.factors), row.note, False)
            rating = self.raters.rating(schema.EndedAgreement, *values)
            rating.agreed_at, rating.ended_at = row.agreed_at, row.ended_at
            rating.severity_only = row.severity_only or None
            if row.ended_at:
                found[row.failure_mode_id]["earlier_agreed"].append(rating)
            else:
                found[row.failure_mode_id]["agreed"] = rating
        return found

    def revisions(self) -> list[schema.Revision]:
        signatures = grouped(
            Signature.objects.filter(revision__project=self.project),
            "revision_id",
            lambda row: part(
                schema.Signature,
                member=self.raters.key(row.member_id),
                **fields_of(row, columns.SIGNATURE),
            ),
        )
        return [
            part(
                schema.Revision,
                **fields_of(revision, columns.REVISION),
                signatures=signatures.get(revision.pk, []),
                study=json.loads(revision.frozen_study) if revision.approved_at else None,
                result=json.loads(revision.frozen_result) if revision.approved_at else None,
            )
            for revision in self.project.revisions.all()
        ]


def _criteria(definitions: list[Any] | None) -> list[schema.Criterion]:
    return [part(schema.Criterion, **each) for each in definitions or ()]
