"""Give the actions and acceptances of release 1.0 their moments.

History has them for whatever was done here. What came in a file has only a day: it follows that
day's rounds, unless it was in the project, or in an approved revision, before them.
"""

import json
from datetime import UTC, date, datetime, time, timedelta
from typing import Any

from django.db import migrations
from django.utils import timezone

FINISHED = ("done", "verified")
LEVELS = ("occurrence", "severity", "detection")
LONG_AGO = datetime(1000, 1, 1, tzinfo=UTC)
TICK, GAP = timedelta(microseconds=1), timedelta(milliseconds=1)


def date_judgements(apps: Any, schema_editor: Any) -> None:
    for project in apps.get_model("projects", "Project").objects.order_by("pk"):
        past = Past(apps, project)
        past.date_actions()
        past.date_acceptances()
        if project.stage != "rating":
            past.split_overwritten_ratings()
        moments = [*past.revealed, *past.decided.values()]
        type(project).objects.filter(pk=project.pk).update(last_moment=max(moments, default=None))


class Past:
    def __init__(self, apps: Any, project: Any) -> None:
        self.model, self.project = apps.get_model, project
        self.changes = apps.get_model("core", "Change").objects.filter(project_id=project.pk)
        rounds = project.rounds.exclude(revealed_at=None)
        self.revealed = list(rounds.values_list("revealed_at", flat=True))
        self.decided: dict[int, datetime] = {}  # failure mode -> its newest moment
        self.approved_with: dict[tuple[str, str], datetime] = {}
        for revision in project.revisions.exclude(approved_at=None).order_by("number").iterator(1):
            for mode in json.loads(revision.frozen_study)["failure_modes"]:
                actions = mode.get("actions") or ()
                texts = [each["text"] for each in actions if each.get("status") in FINISHED]
                for text in texts + [each["reason"] for each in mode.get("acceptances") or ()]:
                    self.approved_with.setdefault((mode["ref"], text), revision.approved_at)

    def moment_on(self, day: date | None, ref: str, text: str) -> datetime:
        limit = min(self.project.created_at, self.approved_with.get((ref, text), timezone.now()))
        limit -= GAP
        earlier = [
            at
            for at in self.revealed
            if at <= limit and (day is None or timezone.localdate(at) <= day)
        ]
        return max([min(on_day(day, time.min), limit), *earlier])

    def note(self, failure_mode_id: int, *moments: datetime | None) -> None:
        known = self.decided.get(failure_mode_id)
        self.decided[failure_mode_id] = max(filter(None, [known, *moments]))

    def date_actions(self) -> None:
        finished, revealed = {}, {}
        entries = self.changes.filter(subject="actions.action").order_by("pk")
        for pk, at, before, after in entries.values_list("subject_id", "at", "before", "after"):
            if after.get("status") in FINISHED and before.get("status") not in FINISHED:
                finished[pk] = at
            if after.get("rerating") == "revealed":
                revealed[pk] = at
        Action = self.model("actions", "Action")
        rows = Action._base_manager.filter(failure_mode__project=self.project, status__in=FINISHED)
        actions = list(rows.select_related("failure_mode").order_by("pk"))
        places: dict[int, timedelta] = {}
        rounds = self.project.rounds.order_by("number")
        first_round = rounds.values_list("revealed_at", flat=True).first()
        if first_round is None or first_round > self.project.created_at:
            first_round = LONG_AGO
        for action in actions:
            mode, day = action.failure_mode, action.done_on
            places[mode.pk] = offset = places.get(mode.pk, timedelta()) + 2 * TICK
            at = finished.get(action.pk) or self.moment_on(day, mode.ref, action.text) + offset
            is_backdated = day and day < timezone.localdate(at)
            action.finished_at = on_day(day, time.max) if is_backdated else at
            if action.rerating == "revealed":
                after_first_round = max(at, first_round + offset)
                action.revealed_at = max(revealed.get(action.pk, after_first_round), at) + TICK
            self.note(mode.pk, action.finished_at, action.revealed_at)
        Action._base_manager.bulk_update(actions, ["finished_at", "revealed_at"], batch_size=500)

    def date_acceptances(self) -> None:
        entries = self.changes.filter(subject="actions.acceptance", verb="create")
        given = dict(entries.values_list("subject_id", "at"))
        entries = self.changes.filter(subject="actions.action", verb="create").order_by("pk")
        followed = dict(entries.values_list("failure_mode_id", "at"))
        rows = self.model("actions", "Acceptance").objects.filter(
            failure_mode__project=self.project
        )
        for each in rows.select_related("failure_mode"):
            day, ref = each.accepted_on, each.failure_mode.ref
            at: datetime = given.get(each.pk) or self.moment_on(day, ref, each.reason) + GAP / 2
            followed_at = followed.get(each.failure_mode_id, at)
            rows.filter(pk=each.pk).update(
                given_at=at, followed_at=followed_at if followed_at > at else None
            )
            self.note(each.failure_mode_id, at)

    def split_overwritten_ratings(self) -> None:
        """A sole rater's or a worksheet's new rating replaced the one that a decision rested on.

        It moves to a round of its own, and history gives the earlier one back.
        """
        Rating = self.model("projects", "Rating")
        earlier: dict[int, dict[str, int]] = {}
        entries = self.changes.filter(subject="projects.rating", verb="update").order_by("-pk")
        for pk, mode, at, before in entries.values_list(
            "subject_id", "failure_mode_id", "at", "before"
        ):
            levels = {name: before[name] for name in LEVELS if name in before}
            if levels and mode in self.decided and at > self.decided[mode]:
                earlier[pk] = earlier.get(pk, {}) | levels
        later_round = None
        for pk, levels in earlier.items():
            rating = Rating.objects.filter(pk=pk).select_related("round").first()
            if rating is None:
                continue
            has_successor = Rating.objects.filter(
                member=rating.member_id,
                failure_mode=rating.failure_mode_id,
                round__number__gt=rating.round.number,
            ).exists()
            revealed_at = rating.round.revealed_at or LONG_AGO
            if has_successor or revealed_at > self.decided[rating.failure_mode_id]:
                continue
            later_round = later_round or self.add_round()
            Rating.objects.filter(pk=pk).update(**levels)
            rating.pk, rating.round = None, later_round
            rating.save()

    def add_round(self) -> Any:
        self.revealed.append(max([*self.revealed, *self.decided.values()]) + TICK)
        number = self.project.rounds.order_by("number").last().number + 1
        return self.project.rounds.create(number=number, revealed_at=self.revealed[-1])


def on_day(day: date | None, at: time) -> datetime:
    if day is None or day <= LONG_AGO.date():
        return LONG_AGO
    return timezone.make_aware(datetime.combine(min(day, timezone.localdate()), at))


class Migration(migrations.Migration):
    dependencies = [("actions", "0002_moments_and_earlier_ratings"), ("core", "0001_initial")]

    operations = [migrations.RunPython(date_judgements, migrations.RunPython.noop)]
