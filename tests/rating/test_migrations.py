"""Back to the tables of release 1.0 with today's data in them, and forward again."""

from django.core.management import call_command

from apps.actions.models import ActionRating
from apps.approvals.history.selectors import list_changes
from apps.projects.models import Project
from apps.projects.services import members
from apps.rating import selectors, services
from tests import factories
from tests.rating.test_later_rounds import GRAVE, done, save, score


def test_what_counted_still_counts_and_what_was_hidden_stays_so(transactional_db, rating, action):
    facilitator, pk = rating.facilitator, rating.project.pk
    save(rating, GRAVE)
    for value in (0.25, 1):
        services.reveal(facilitator, pk)
        services.open_round(facilitator, pk, "actions")
        score(rating, action, value)
        if value < 1:
            score(rating, action, value, rating.teammate)
    members.link_account(facilitator, pk, rating.seat(rating.member).pk, rating.outsider.username)
    rating.member = rating.outsider
    alone = factories.make_team()
    alone.project.members.exclude(user=alone.facilitator).update(rates=False)
    save(alone, GRAVE, alone.facilitator)

    try:
        call_command("migrate", "projects", "0001", verbosity=0)
    finally:
        call_command("migrate", verbosity=0)

    kept = [(row.round.number, row.scores["cost"]) for row in ActionRating.objects.all()]
    assert (kept, done(rating)) == ([(2, 0.25), (3, 1)], 1)
    assert selectors.own_action_ratings(rating.member, pk, [action.pk])[action.pk].values == {}
    assert not list_changes(rating.member, pk).exclude(rater_id=None).exists()
    head_start = Project.objects.get(pk=alone.project.pk).head_start_member_id
    assert head_start == alone.seat(alone.facilitator).pk
