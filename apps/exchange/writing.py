"""From rows to a study file. Callers decide who may, and hold the project still meanwhile."""

import base64
import json
from collections import defaultdict
from collections.abc import Callable, Iterable, Mapping
from datetime import date
from functools import cache
from typing import Any

from django.db.models import F, QuerySet

from apps.actions.models import (
    Acceptance,
    Action,
    ActionPhoto,
    ActionRating,
    AfterRating,
    EarlierAfterRating,
)
from apps.core.models import Image
from apps.exchange import columns
from apps.exchange.studyfile import schema
from apps.exchange.studyfile.values import plain_number
from apps.exchange.studyfile.versions import version_needed
from apps.projects.models import (
    Comment,
    Comparison,
    FailureModeComparison,
    FailureModePhoto,
    Member,
    Project,
    Rating,
    Round,
    Signature,
)
from apps.projects.numbering import highest_number, highest_number_used

Json = dict[str, Any]

# Scripts may count on these keys. Any other is written only when it differs from its default.
_ALWAYS: dict[type[schema.Part], set[str]] = {
    schema.StudyFile: {"source", "stage", "settings", "experts"},
    schema.Settings: set(columns.SETTINGS) - {"member_weighting"},
    schema.Expert: {"competence_comparisons"},
    schema.FailureMode: {"item", "effect", "cause", "controls", "ratings", "actions"},
}


def write_study(project: Project, *, with_everyone: bool = False) -> Json:
    """The project as it stands, without revisions or the photos' content: what approval freezes.

    It holds the ratings of an open round, but never unrevealed ratings after an action.
    `with_everyone` is for a record to be signed, which also names those who only facilitate.
    """
    writer = _Writer(project)
    if with_everyone:
        writer.mentioned.update(writer.keys)
    return _with_version(writer.study())


def write_whole_study(project: Project) -> Json:
    writer = _Writer(project)
    revisions = writer.revisions()
    study = writer.study()
    frozen = [revision["study"] for revision in revisions if "study" in revision]
    names = {
        photo["sha256"]
        for each in (study, *frozen)
        for mode in each["failure_modes"]
        for subject in (mode, *(mode.get("actions") or ()))
        for photo in subject.get("photos") or ()
    }
    photos = Image.objects.defer("thumbnail").in_bulk(names)
    images = {name: base64.b64encode(photos[name].content).decode() for name in sorted(photos)}
    rest = _part(schema.StudyFile, archived=project.archived, revisions=revisions, images=images)
    return _with_version(study | rest)


def _with_version(study: Json) -> Json:
    return {"format": schema.FORMAT, "version": version_needed(study)} | study


def to_bytes(study: Json) -> bytes:
    """UTF-8 JSON with one member or failure mode to a line, which reads and diffs well."""

    def dump(value: Any) -> str:
        return json.dumps(value, ensure_ascii=False, allow_nan=False)

    def entry(key: str, value: Any) -> str:
        if value and isinstance(value, list):
            return f" {dump(key)}: [\n" + ",\n".join(f"  {dump(row)}" for row in value) + "\n ]"
        return f" {dump(key)}: {dump(value)}"

    return ("{\n" + ",\n".join(entry(*pair) for pair in study.items()) + "\n}\n").encode()


class _Writer:
    def __init__(self, project: Project) -> None:
        self.project = project
        self.members = list(project.members.all())
        self.keys = {member.pk: member.key for member in self.members}
        self.mentioned: set[int] = set()
        self.refs = dict(project.failure_modes.values_list("pk", "ref"))
        model = project.worded_model
        self.factors, self.levels = model.factors, columns.levels(model)

    def key(self, member_id: int | None) -> str | None:
        if member_id is None:
            return None
        self.mentioned.add(member_id)
        return self.keys[member_id]

    def study(self) -> Json:
        project = self.project
        rounds = self.rounds()
        modes = self.failure_modes(first_round=rounds[0]["number"] if rounds else 1)
        experts, people = self.team()
        highest = highest_number_used(project)
        return _part(
            schema.StudyFile,
            **_fields(project, columns.PROJECT),
            record=_part(schema.Record, **_fields(project, columns.RECORD)),
            settings=_part(schema.Settings, **_fields(project, columns.SETTINGS)),
            scale=project.scale_definition,
            action_criteria=project.action_criteria_definition or [],
            competence_criteria=project.competence_criteria_definition or [],
            experts=experts,
            members=[people[member.pk] for member in self.members if member.rates],
            participants=[people[m.pk] for m in self.members if self.is_participant(m)],
            failure_modes=modes,
            retired_number=highest if highest > highest_number(self.refs.values()) else 0,
            rounds=[] if rounds == [{"number": 1}] else rounds,
            scenarios=[
                _fields(each, schema.Scenario.model_fields) for each in project.scenarios.all()
            ],
        )

    def is_participant(self, member: Member) -> bool:
        """Someone who only runs the project from their account is no part of its record."""
        only_facilitates = member.role == Member.Role.FACILITATOR and member.user_id is not None
        on_record = member.approver or member.title or member.certificate_number
        return not member.rates and bool(
            on_record or member.pk in self.mentioned or not only_facilitates
        )

    def team(self) -> tuple[list[Json], dict[int, Json]]:
        project = self.project
        answers: dict[tuple[str, int | None], list[list[str]]] = defaultdict(list)
        for authors in ({"expert__project": project}, {"member__project": project}):
            for each in Comparison.objects.filter(**authors):
                author = each.expert_id or each.member_id
                answers[each.topic, author].append([each.first, each.second, each.term])
        for pair in FailureModeComparison.objects.filter(member__project=project):
            if pair.first_id in self.refs and pair.second_id in self.refs:
                refs = self.refs[pair.first_id], self.refs[pair.second_id]
                answers["failure_modes", pair.member_id].append([*refs, pair.term])
        topics = Comparison.Topic
        experts = [
            {"name": expert.name, "competence_comparisons": answers[topics.COMPETENCE, expert.pk]}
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

    def rounds(self) -> list[Json]:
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

    def failure_modes(self, first_round: int) -> list[Json]:
        here = {"failure_mode__project": self.project, "failure_mode__deleted_at": None}
        ratings, actions = self.ratings(here, first_round), self.actions(here)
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
            lambda row: _part(schema.Acceptance, **_fields(row, columns.ACCEPTANCE)),
        )
        modes = list(self.project.failure_modes.all())
        pairs = FailureModeComparison.objects.filter(
            member__project=self.project,
            member__rates=True,
            first__deleted_at=None,
            second__deleted_at=None,
        )
        compared = {pk for pair in pairs.values_list("first", "second") for pk in pair}
        shortlist = {mode.pk for mode in modes if mode.shortlisted}
        # A file without marks shortlists whatever its members compared.
        marked = set() if compared == shortlist else compared | shortlist
        return [
            _part(
                schema.FailureMode,
                **_fields(mode, columns.FAILURE_MODE),
                proposed_by=self.key(mode.proposed_by_id),
                ratings=ratings.get(mode.pk, {}),
                actions=actions.get(mode.pk, []),
                photos=photos.get(mode.pk, []),
                comments=comments.get(mode.pk, []),
                acceptances=acceptances.get(mode.pk, []),
            )
            | ({"shortlisted": mode.shortlisted} if mode.pk in marked else {})
            for mode in modes
        ]

    def ratings(self, here: Mapping[str, Any], first_round: int) -> dict[int, Json]:
        rows = Rating.objects.filter(**here).order_by("member_id", "round__number")
        ratings: dict[int, Json] = defaultdict(dict)
        for mode, member, number, *levels in rows.values_list(
            "failure_mode_id", "member_id", "round__number", *self.levels
        ).iterator():
            rating, key = self.rating(*levels), str(self.key(member))
            if number != first_round:
                rating["round"] = number
            if (previous := ratings[mode].get(key)) is not None:
                rating["earlier"] = [*previous.pop("earlier", []), previous]
            ratings[mode][key] = rating
        return ratings

    def rating(self, *values: Any) -> Json:
        *positions, note, from_paper = values
        rating: Json = {
            f.key: f.rating_at(p) for f, p in zip(self.factors, positions, strict=True) if p
        }
        if note:
            rating["note"] = note
        if from_paper:
            rating["from_paper"] = True
        return rating

    def actions(self, here: Mapping[str, Any]) -> dict[int, list[Json]]:
        below = {f"action__{name}": value for name, value in here.items()}
        photos = _grouped(ActionPhoto.objects.filter(**below), "action_id", _photo)
        scores = self.action_scores(below)
        after: dict[int, Json] = defaultdict(dict)
        revealed = AfterRating.objects.filter(**below, action__rerating=Action.Rerating.REVEALED)
        for action, member, *levels in revealed.order_by("member_id").values_list(
            "action_id", "member_id", *self.levels
        ):
            after[action][str(self.key(member))] = self.rating(*levels)
        earlier = self.earlier_ratings_after(below)
        return _grouped(
            Action.objects.filter(**here),
            "failure_mode_id",
            lambda row: _part(
                schema.Action,
                **_fields(row, (*columns.ACTION, *columns.ACTION_MOMENTS)),
                owner=self.key(row.owner_id),
                **scores.get(row.pk, {}),
                ratings_after=after.get(row.pk, {}),
                earlier_ratings_after=list(earlier.get(row.pk, {}).values()),
                photos=photos.get(row.pk, []),
            ),
        )

    def action_scores(self, below: Mapping[str, Any]) -> dict[int, Json]:
        """By action: its keys that hold the members' scores."""
        criteria = [criterion.key for criterion in self.project.action_criteria]
        rounds = self.project.rounds.filter(scope=Round.Scope.ACTIONS)
        usual = rounds.values_list("number", flat=True).last()
        given: dict[int, dict[str, list[Json]]] = defaultdict(lambda: defaultdict(list))
        rows = ActionRating.objects.filter(**below)
        for action, member, number, scores, from_paper in (
            rows.order_by("member_id", F("round").asc(nulls_first=True))
            .values_list("action_id", "member_id", "round__number", "scores", "from_paper")
            .iterator()
        ):
            known = {
                key: plain_number(scores[key]) for key in criteria if scores.get(key) is not None
            }
            rating = {"round": number, "scores": known, "from_paper": from_paper}
            given[action][str(self.key(member))].append(rating)
        return {action: _scores(by_member, usual) for action, by_member in given.items()}

    def earlier_ratings_after(self, below: Mapping[str, Any]) -> dict[int, dict[int, Json]]:
        rows = EarlierAfterRating.objects.filter(**below).order_by("number", "member_id")
        reveals: dict[int, dict[int, Json]] = defaultdict(dict)
        for action, number, moment, member, *levels in rows.values_list(
            "action_id", "number", "revealed_at", "member_id", *self.levels
        ):
            blank = _part(schema.EarlierRatingsAfter, revealed_at=_plain(moment), ratings={})
            reveal = reveals[action].setdefault(number, blank)
            reveal["ratings"][str(self.key(member))] = self.rating(*levels)
        return reveals

    def revisions(self) -> list[Json]:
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


def _scores(by_member: Mapping[str, list[Json]], usual_round: int | None) -> Json:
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


def _photo(row: FailureModePhoto | ActionPhoto) -> Json:
    return _part(schema.Photo, sha256=row.image_id, caption=row.caption)


def _grouped(
    rows: QuerySet[Any], parent: str, write: Callable[[Any], Json]
) -> dict[int, list[Json]]:
    groups = defaultdict(list)
    for row in rows:
        groups[getattr(row, parent)].append(write(row))
    return groups


def _fields(row: object, names: Iterable[str]) -> Json:
    return {name: _plain(getattr(row, name)) for name in names}


def _plain(value: Any) -> Any:
    if isinstance(value, dict):
        return {key: _plain(each) for key, each in value.items()}
    if isinstance(value, date):
        return value.isoformat()
    return plain_number(value) if isinstance(value, float) else value


def _part(kind: type[schema.Part], /, **values: Any) -> Json:
    defaults = _omitted_defaults(kind)
    return {
        key: value for key, value in values.items() if key not in defaults or value != defaults[key]
    }


@cache
def _omitted_defaults(kind: type[schema.Part]) -> Json:
    defaults = {
        name: field.get_default(call_default_factory=True)
        for name, field in kind.model_fields.items()
        if not field.is_required() and name not in _ALWAYS.get(kind, ())
    }
    return {key: {} if isinstance(each, schema.Part) else each for key, each in defaults.items()}
