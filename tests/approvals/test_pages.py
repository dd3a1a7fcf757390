import re
from datetime import date

import pytest
from django.db import connection
from django.test.utils import CaptureQueriesContext
from django.urls import reverse

from apps.actions.models import Action
from apps.actions.services import add_action
from apps.projects.models import Revision
from tests import factories


def url(name, project, *arguments):
    return reverse(f"approvals:{name}", args=[project.pk, *arguments])


def test_the_record_page_says_what_stands_in_the_way(mill, client_of):
    mill.update(mill.action("11"), status="dropped", drop_reason="Too costly")
    client = client_of(mill.employer)
    page = client.get(url("record", mill))
    assert reverse("actions:accept_risk", args=[mill.pk, mill.failure_mode("11").pk]) in page.text
    assert "Approve revision 1" not in page.text

    refused = client.post(url("approve", mill), page.context["form"].initial)
    assert refused.status_code == 409
    assert client.post(url("approve", mill), {"version": "NaN"}).status_code == 400
    assert not Revision.objects.exists()


def test_details_and_approvers_are_saved_and_bad_dates_keep_what_was_typed(team, client_of):
    client, seat = client_of(team.facilitator), team.seat(team.viewer)
    typed = {"workplace": "Çelik <b>", "assessed_on": "2030-05-06", "hazard_class": "hazardous"}
    refused = client.post(url("details", team.project), typed | {"valid_until": "2030-01-01"})
    assert list(refused.context["form"].errors) == ["valid_until"]
    assert "Çelik &lt;b&gt;" in refused.text

    client.post(url("details", team.project), typed)
    fields = {"approver": "on", "title": "Doctor", "certificate_number": "B-17"}
    posted = {f"member{seat.pk}-{name}": value for name, value in fields.items()}
    page = client.post(url("signatories", team.project), posted | {"member": seat.pk}, follow=True)

    assert page.context["project"].valid_until == date(2034, 5, 6)
    assert [one.member for one in page.context["standing"].approvers] == [seat]
    assert "Certificate B-17" in page.text


def test_approve_reopen_read_and_compare(mill, client_of):
    approver, facilitator = client_of(mill.employer), client_of(mill.facilitator)
    assert "No revision has been approved" in approver.get(url("compare", mill)).text
    seen = approver.get(url("record", mill)).context["form"].initial
    assert "approved and frozen" in approver.post(url("approve", mill), seen, follow=True).text

    assert "Say what the reason" in facilitator.post(url("reopen", mill), {"reason": "other"}).text
    facilitator.post(url("reopen", mill), {"reason": "new_equipment", "note": "A steel tank"})
    mill.finish_and_rate(mill.action("46"))

    frozen = approver.get(url("revision", mill, 1)).text
    assert "0.4802" in frozen
    assert "0.9180" not in frozen
    assert "0.9180" in approver.get(url("compare", mill)).text
    for missing in (2, 10**30):
        assert approver.get(url("revision", mill, missing)).status_code == 404
        assert approver.get(url("compare", mill), {"old": missing}).status_code == 404

    factories.set_stage(mill.project, "rating")
    pages = [url("revision", mill, 1), url("compare", mill), url("record", mill)]
    assert [facilitator.get(page).status_code for page in pages] == [409, 409, 200]


def test_outsiders_find_nothing_and_members_change_nothing(team, client_of):
    outsider, member = client_of(team.outsider), client_of(team.member)
    for name in ("record", "details", "signatories", "reopen", "compare", "history"):
        assert outsider.get(url(name, team.project)).status_code == 404
    for name in ("details", "signatories", "reopen", "approve"):
        assert member.post(url(name, team.project), {"version": 0}).status_code == 403
    foreign = factories.make_team().failure_modes[0].pk
    assert member.get(url("failure_mode_history", team.project, foreign)).status_code == 404


def test_query_counts_do_not_grow_with_rows(mill, client_of, run_jobs):
    client = client_of(mill.facilitator)
    pages = [url(name, mill) for name in ("record", "history", "compare")]

    def counts():
        mill.approve()
        mill.reopen()
        run_jobs()
        with CaptureQueriesContext(connection) as queries:
            for page in [*pages, url("revision", mill, 1)]:
                assert client.get(page).status_code == 200
        return len(queries)

    mill.update(mill.action("46"), owner=mill.seat(mill.employer))
    few = counts()
    for _row in range(5):
        row = factories.make_failure_mode(mill.project)
        add_action(mill.facilitator, mill.pk, row.pk, text="Guard", owner=mill.seat(mill.employer))
    assert counts() == few


@pytest.mark.parametrize(("status", "wording"), [("done", "Afterwards"), ("open", "Expected")])
def test_a_revision_tells_a_forecast_from_a_result(mill, client_of, status, wording):
    action = mill.action("46")
    Action.objects.filter(pk=action.pk).update(status=status, rerating="revealed")
    rater = mill.project.members.filter(rates=True).first()
    action.ratings_after.create(member=rater, occurrence=1, severity=2, detection=1)
    mill.approve()
    page = client_of(mill.facilitator).get(url("revision", mill.project, 1))
    assert re.findall(r"(Afterwards|Expected) RPN1", page.text) == [wording]
