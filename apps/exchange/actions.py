"""A project's actions, with their scores, ratings and evidence, as a study file has them."""

from collections import Counter, defaultdict
from collections.abc import Mapping
from typing import Any

from django.db.models import F

from apps.actions.models import (
    Action,
    ActionDocument,
    ActionPhoto,
    ActionRating,
    AfterRating,
    EarlierAfterRating,
)
from apps.exchange import columns
from apps.exchange.parts import Raters, fields_of, grouped, part, photo_of
from apps.exchange.studyfile import schema
from apps.projects.models import Project, Round

_ScoresByMember = dict[str, list[dict[str, Any]]]
"""Each member's scores of one action, the oldest round first."""


class ActionReader:
    def __init__(self, project: Project, raters: Raters) -> None:
        self.project, self.raters = project, raters

    def actions(self, here: Mapping[str, Any]) -> dict[int, list[schema.Action]]:
        """By the id of their failure mode. `here` is the filter for those of the study."""
        below = {f"action__{name}": value for name, value in here.items()}
        photos = grouped(ActionPhoto.objects.filter(**below), "action_id", photo_of)
        documents = grouped(
            ActionDocument.objects.filter(**below),
            "action_id",
            lambda row: part(schema.Document, sha256=row.pdf_id, name=row.name),
        )
        groups = self.group_numbers(here)
        scores, earlier = self.action_scores(below), self.earlier_ratings_after(below)
        rounds = self.project.rounds.filter(scope=Round.Scope.ACTIONS)
        usual_round = rounds.values_list("number", flat=True).last()
        after: dict[int, dict[str, schema.Levels]] = defaultdict(dict)
        revealed = AfterRating.objects.filter(**below, action__rerating=Action.Rerating.REVEALED)
        for action, member, *levels in revealed.order_by("member_id").values_list(
            "action_id", "member_id", *self.raters.levels
        ):
            after[action][str(self.raters.key(member))] = self.raters.rating(schema.Levels, *levels)
        return grouped(
            Action.objects.filter(**here),
            "failure_mode_id",
            lambda row: part(
                schema.Action,
                **fields_of(row, (*columns.ACTION, *columns.ACTION_MOMENTS)),
                owner=self.raters.key(row.owner_id),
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
            given[action][str(self.raters.key(member))].append(rating)
        return given

    def earlier_ratings_after(
        self, below: Mapping[str, Any]
    ) -> dict[int, dict[int, schema.EarlierRatingsAfter]]:
        rows = EarlierAfterRating.objects.filter(**below).order_by("number", "member_id")
        reveals: dict[int, dict[int, schema.EarlierRatingsAfter]] = defaultdict(dict)
        for action, number, moment, member, *levels in rows.values_list(
            "action_id", "number", "revealed_at", "member_id", *self.raters.levels
        ):
            blank = part(schema.EarlierRatingsAfter, revealed_at=moment, ratings={})
            reveal = reveals[action].setdefault(number, blank)
            reveal.ratings[str(self.raters.key(member))] = self.raters.rating(
                schema.Levels, *levels
            )
        return reveals


def _scores(by_member: _ScoresByMember, usual_round: int | None) -> dict[str, Any]:
    latest = [(key, ratings[-1]) for key, ratings in by_member.items()]
    return {
        "ratings": {key: each["scores"] for key, each in latest},
        "ratings_from_paper": [key for key, each in latest if each["from_paper"]],
        "scored_in_round": {key: e["round"] for key, e in latest if e["round"] != usual_round},
        "earlier_ratings": [
            part(schema.EarlierScores, member=key, **each)
            for key, ratings in by_member.items()
            for each in ratings[:-1]
        ],
    }
