"""From rows to a typed study. Callers decide who may, and hold the project still meanwhile."""

import base64
import json
from collections import Counter, defaultdict
from collections.abc import Callable, Iterable, Mapping
from typing import Any, TypeVar, cast

from django.db.models import F, QuerySet

from apps.actions.models import (
    Acceptance,
    Action,
    ActionDocument,
    ActionPhoto,
    ActionRating,
    AfterRating,
    EarlierAfterRating,
    Pdf,
)
from apps.core.errors import Blind
from apps.core.models import Image
from apps.exchange import columns
from apps.exchange.foundation import read_foundation
from apps.exchange.incidents import read_incidents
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

P = TypeVar("P", bound=schema.Part)
L = TypeVar("L", bound=schema.Levels)
T = TypeVar("T")
_ScoresByMember = dict[str, list[dict[str, Any]]]
"""Each member's scores of one action, the oldest round first."""


def read_study(project: Project, *, with_everyone: bool = False) -> schema.StudyFile:
    """The project as it stands, without revisions or the photos' content: what approval freezes.

    It holds the ratings of an open round, but never unrevealed ratings after an action.
    `with_everyone` is for a record to be signed, which also names those who only facilitate.
    """
    reader = _Reader(project)
    if with_everyone:
        reader.mentioned.update(reader.keys)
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
    subjects = [each for mode in study.failure_modes for each in (mode, *mode.actions)]
    names = {photo.sha256 for each in subjects for photo in each.photos} | {  # type: ignore[attr-defined]
        photo["sha256"]
        for revision in revisions
        for mode in (revision.study["failure_modes"] if revision.study else ())
        for subject in (mode, *(mode.get("actions") or ()))
        for photo in subject.get("photos") or ()
    }
    records = [(each.study or {}).get("record") or {} for each in revisions]
    names |= {record["logo"]["sha256"] for record in records if record.get("logo")}
    names |= {project.logo_id} - {None}
    photos = Image.objects.defer("thumbnail").in_bulk(names)
    study.images = {key: base64.b64encode(photos[key].content).decode() for key in sorted(photos)}
    study.files = _files(study, revisions)
    study.foundation = read_foundation(project)
    study.archived, study.revisions = project.archived, revisions
    study.report = read_report_choice(project)
    return study


def read_report_choice(project: Project) -> schema.ReportChoice | None:
    choice = ReportChoice.objects.filter(project=project).first()
    if choice is None:
        return None
    return _part(schema.ReportChoice, **_fields(choice, schema.ReportChoice.model_fields))


def _files(study: schema.StudyFile, revisions: list[schema.Revision]) -> dict[str, str]:
    actions = (action for mode in study.failure_modes for action in mode.actions)
    names = {document.sha256 for action in actions for document in action.documents} | {
        document["sha256"]
        for revision in revisions
        for mode in (revision.study["failure_modes"] if revision.study else ())
        for action in mode.get("actions") or ()
        for document in action.get("documents") or ()
    }
    pdfs = Pdf.objects.in_bulk(names)
    return {key: base64.b64encode(pdfs[key].content).decode() for key in sorted(pdfs)}


class _Reader:
    def __init__(self, project: Project) -> None:
        self.project = project
        self.members = list(project.members.all())
        self.keys = {member.pk: member.key for member in self.members}
        self.mentioned: set[int] = set()
        self.refs = dict(project.failure_modes.values_list("pk", "ref"))
        self.structure = StructureReader(project)
        model = project.worded_model
        self.factors, self.levels = model.factors, columns.levels(model)

    def key(self, member_id: int | None) -> str | None:
        if member_id is None:
            return None
        self.mentioned.add(member_id)
        return self.keys[member_id]

    def study(self) -> schema.StudyFile:
        project = self.project
        rounds = self.rounds()
        modes = self.failure_modes(first_round=rounds[0].number if rounds else 1)
        experts, people = self.team()
        highest = highest_number_used(project)
        return _part(
            schema.StudyFile,
            format=schema.FORMAT,
            version=NEWEST,
            **_fields(project, columns.PROJECT),
            record=_part(
                schema.Record,
                **_fields(project, columns.RECORD),
                logo=project.logo_id and _part(schema.Logo, sha256=project.logo_id),
                people=[_part(schema.Person, **person) for person in project.people],
            ),
            settings=_part(schema.Settings, **_fields(project, columns.SETTINGS)),
            scale=project.scale_definition
            and schema.Scale.model_validate(project.scale_definition),
            model=project.model_definition,
            action_criteria=_criteria(project.action_criteria_definition),
            competence_criteria=_criteria(project.competence_criteria_definition),
            experts=experts,
            members=[people[member.pk] for member in self.members if member.rates],
            participants=[people[m.pk] for m in self.members if self.is_participant(m)],
            structure=self.structure.structure,
            failure_modes=modes,
            retired_number=highest if highest > highest_number(self.refs.values()) else 0,
            rounds=[] if list(map(vars, rounds)) == [vars(schema.Round(number=1))] else rounds,
            scenarios=[
                _part(schema.Scenario, **_fields(each, schema.Scenario.model_fields))
                for each in project.scenarios.all()
            ],
            checklist_answers=[
                _part(
                    schema.ChecklistAnswer,
                    **_fields(each, columns.CHECKLIST_ANSWER),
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
            on_record or member.pk in self.mentioned or not only_facilitates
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
            _part(
                schema.Expert,
                name=expert.name,
                competence_comparisons=answers[topics.COMPETENCE, expert.pk],
            )
            for expert in project.experts.all()
        ]
        return experts, {
            member.pk: _part(
                schema.Member,
                id=member.key,
                **_fields(member, columns.MEMBER),
                factor_comparisons=answers[topics.FACTORS, member.pk],
                action_comparisons=answers[topics.ACTIONS, member.pk],
                failure_mode_comparisons=answers["failure_modes", member.pk],
            )
            for member in self.members
        }

    def rounds(self) -> list[schema.Round]:
        links = Round.chosen.through.objects.filter(round__project=self.project)
        chosen = set(links.values_list("round_id", "failuremode_id"))
        return [
            _part(
                schema.Round,
                **_fields(each, columns.ROUND),
                chosen=[ref for pk, ref in self.refs.items() if (each.pk, pk) in chosen],
            )
            for each in self.project.rounds.all()
        ]

    def failure_modes(self, first_round: int) -> list[schema.FailureMode]:
        here = {"failure_mode__project": self.project, "failure_mode__deleted_at": None}
        ratings, actions = self.ratings(here, first_round), self.actions(here)
        agreed = self.agreed(here)
        photos = _grouped(FailureModePhoto.objects.filter(**here), "failure_mode_id", _photo)
        comments = _grouped(
            Comment.objects.filter(**here),
            "failure_mode_id",
            lambda row: _part(
                schema.Comment, author=self.key(row.author_id), **_fields(row, columns.COMMENT)
            ),
        )
        acceptances = _grouped(
            Acceptance.objects.filter(**here),
            "failure_mode_id",
            lambda row: _part(
                schema.Acceptance,
                given_for=row.given_for and _part(schema.AcceptedRisk, **row.given_for),
                **_fields(row, columns.ACCEPTANCE),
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
            _part(
                schema.FailureMode,
                **_fields(mode, columns.FAILURE_MODE),
                **self.structure.links(mode),
                joined_at=mode.joined_at,
                identity="" if known[mode.pk] == usual_identity(mode.ref) else known[mode.pk],
                proposed_by=self.key(mode.proposed_by_id),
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
            "failure_mode_id", "member_id", "round__number", "severity_only", *self.levels
        ).iterator():
            rating, key = self.rating(schema.Rating, *levels), str(self.key(member))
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
            values = (*(getattr(row, each.field) for each in self.factors), row.note, False)
            rating = self.rating(schema.EndedAgreement, *values)
            rating.agreed_at, rating.ended_at = row.agreed_at, row.ended_at
            rating.severity_only = row.severity_only or None
            if row.ended_at:
                found[row.failure_mode_id]["earlier_agreed"].append(rating)
            else:
                found[row.failure_mode_id]["agreed"] = rating
        return found

    def rating(self, kind: type[L], *values: Any) -> L:
        *positions, note, from_paper = values
        levels = {f.key: f.rating_at(p) for f, p in zip(self.factors, positions, strict=True)}
        return kind(**levels, note=note or None, from_paper=from_paper or None)

    def actions(self, here: Mapping[str, Any]) -> dict[int, list[schema.Action]]:
        below = {f"action__{name}": value for name, value in here.items()}
        photos = _grouped(ActionPhoto.objects.filter(**below), "action_id", _photo)
        documents = _grouped(
            ActionDocument.objects.filter(**below),
            "action_id",
            lambda row: _part(schema.Document, sha256=row.pdf_id, name=row.name),
        )
        groups = self.group_numbers(here)
        scores, earlier = self.action_scores(below), self.earlier_ratings_after(below)
        rounds = self.project.rounds.filter(scope=Round.Scope.ACTIONS)
        usual_round = rounds.values_list("number", flat=True).last()
        after: dict[int, dict[str, schema.Levels]] = defaultdict(dict)
        revealed = AfterRating.objects.filter(**below, action__rerating=Action.Rerating.REVEALED)
        for action, member, *levels in revealed.order_by("member_id").values_list(
            "action_id", "member_id", *self.levels
        ):
            after[action][str(self.key(member))] = self.rating(schema.Levels, *levels)
        return _grouped(
            Action.objects.filter(**here),
            "failure_mode_id",
            lambda row: _part(
                schema.Action,
                **_fields(row, (*columns.ACTION, *columns.ACTION_MOMENTS)),
                owner=self.key(row.owner_id),
                **_scores(scores[row.pk], usual_round),
                ratings_after=after[row.pk],
                earlier_ratings_after=list(earlier[row.pk].values()),
                photos=photos.get(row.pk, []),
                documents=documents.get(row.pk, []),
                group=groups.get(row.group),
            ),
        )

    def group_numbers(self, here: Mapping[str, Any]) -> dict[Any, int]:
        """Counted in the file's order. A group that is down to one row is none."""
        tied = Action.objects.filter(**here).exclude(group=None)
        order = ("failure_mode__position", "failure_mode_id", "pk")
        sizes = Counter(tied.order_by(*order).values_list("group", flat=True))
        return {group: n for n, group in enumerate((g for g in sizes if sizes[g] > 1), start=1)}

    def action_scores(self, below: Mapping[str, Any]) -> dict[int, _ScoresByMember]:
        criteria = [criterion.key for criterion in self.project.action_criteria]
        given: dict[int, _ScoresByMember] = defaultdict(lambda: defaultdict(list))
        rows = ActionRating.objects.filter(**below)
        for action, member, number, scores, from_paper in (
            rows.order_by("member_id", F("round").asc(nulls_first=True))
            .values_list("action_id", "member_id", "round__number", "scores", "from_paper")
            .iterator()
        ):
            known = {key: scores[key] for key in criteria if scores.get(key) is not None}
            rating = {"round": number, "scores": known, "from_paper": from_paper}
            given[action][str(self.key(member))].append(rating)
        return given

    def earlier_ratings_after(
        self, below: Mapping[str, Any]
    ) -> dict[int, dict[int, schema.EarlierRatingsAfter]]:
        rows = EarlierAfterRating.objects.filter(**below).order_by("number", "member_id")
        reveals: dict[int, dict[int, schema.EarlierRatingsAfter]] = defaultdict(dict)
        for action, number, moment, member, *levels in rows.values_list(
            "action_id", "number", "revealed_at", "member_id", *self.levels
        ):
            blank = _part(schema.EarlierRatingsAfter, revealed_at=moment, ratings={})
            reveal = reveals[action].setdefault(number, blank)
            reveal.ratings[str(self.key(member))] = self.rating(schema.Levels, *levels)
        return reveals

    def revisions(self) -> list[schema.Revision]:
        signatures = _grouped(
            Signature.objects.filter(revision__project=self.project),
            "revision_id",
            lambda row: _part(
                schema.Signature, member=self.key(row.member_id), **_fields(row, columns.SIGNATURE)
            ),
        )
        return [
            _part(
                schema.Revision,
                **_fields(revision, columns.REVISION),
                signatures=signatures.get(revision.pk, []),
                study=json.loads(revision.frozen_study) if revision.approved_at else None,
                result=json.loads(revision.frozen_result) if revision.approved_at else None,
            )
            for revision in self.project.revisions.all()
        ]


def _scores(by_member: _ScoresByMember, usual_round: int | None) -> dict[str, Any]:
    latest = [(key, ratings[-1]) for key, ratings in by_member.items()]
    return {
        "ratings": {key: each["scores"] for key, each in latest},
        "ratings_from_paper": [key for key, each in latest if each["from_paper"]],
        "scored_in_round": {key: e["round"] for key, e in latest if e["round"] != usual_round},
        "earlier_ratings": [
            _part(schema.EarlierScores, member=key, **each)
            for key, ratings in by_member.items()
            for each in ratings[:-1]
        ],
    }


def _criteria(definitions: list[Any] | None) -> list[schema.Criterion]:
    return [_part(schema.Criterion, **each) for each in definitions or ()]


def _photo(row: FailureModePhoto | ActionPhoto) -> schema.Photo:
    return _part(schema.Photo, sha256=row.image_id, caption=row.caption)


def _grouped(rows: QuerySet[Any], parent: str, read: Callable[[Any], T]) -> dict[int, list[T]]:
    groups = defaultdict(list)
    for row in rows:
        groups[getattr(row, parent)].append(read(row))
    return groups


def _fields(row: object, names: Iterable[str]) -> dict[str, Any]:
    return {name: getattr(row, name) for name in names}


def _part(kind: type[P], /, **values: Any) -> P:
    """Unchecked: the services have checked what is stored."""
    return cast(P, kind.model_construct(**values))
