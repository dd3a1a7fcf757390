"""No route shows a member what one person rated alone before the team's first round."""

import pytest

from apps.core import jobs
from apps.exchange.services import copy_project
from apps.projects.models import Member
from tests.walks import states
from tests.walks.table import READS
from tests.walks.test_secrets import OPINIONS, about_ratings, assert_nothing_differs, rate
from tests.walks.things import Things

pytestmark = pytest.mark.once


@pytest.mark.parametrize("in_a_copy", [False, True])
def test_what_one_person_rated_alone_is_blind_to_those_who_join(world, visitors, in_a_copy):
    def story(things, opinion):
        things, facilitator = states.setting_up(things), things.people["facilitator"]
        others = Member.objects.filter(project=things.project, rates=True).exclude(user=facilitator)
        joining = list(others.values_list("pk", flat=True))
        others.update(rates=False)
        rate(things, opinion, "facilitator")
        jobs.run_pending()
        Member.objects.filter(pk__in=joining).update(rates=True)
        if in_a_copy:
            copy = copy_project(facilitator, things.project, "Copy", with_ratings=True)
            return Things(copy.pk, things.people)
        return things

    everything = [("member", call) for call in READS if "member" in call.allowed]
    asked = about_ratings("member") if in_a_copy else everything
    assert_nothing_differs(story, OPINIONS, world, visitors, asked)
