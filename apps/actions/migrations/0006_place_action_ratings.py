"""Release 1.0 kept one rating of an action for each member: that of the last round."""

from typing import Any

from django.db import migrations
from django.db.models import Exists, OuterRef, Q


def place_in_rounds(apps: Any, schema_editor: Any) -> None:
    ActionRating = apps.get_model("actions", "ActionRating")
    rounds = apps.get_model("projects", "Round").objects.select_related("project")
    for round_ in rounds.filter(Q(scope="actions") | Q(is_open=True)).order_by("number"):
        ratings = ActionRating.objects.filter(member__project=round_.project)
        came_in_a_file = round_.opened_at is None or round_.opened_at <= round_.project.created_at
        if round_.is_open and not (came_in_a_file and round_.scope == "actions"):
            ratings = ratings.filter(answered_at__gte=round_.opened_at or round_.project.created_at)
        ratings.update(round=round_)


def keep_the_latest(apps: Any, schema_editor: Any) -> None:
    ratings = apps.get_model("actions", "ActionRating").objects
    same = ratings.filter(action=OuterRef("action"), member=OuterRef("member"))
    ratings.filter(Exists(same.exclude(round=None)), round=None).delete()
    ratings.filter(Exists(same.filter(round__gt=OuterRef("round")))).delete()


class Migration(migrations.Migration):
    dependencies = [("actions", "0005_action_ratings_by_round")]

    operations = [migrations.RunPython(place_in_rounds, keep_the_latest)]
