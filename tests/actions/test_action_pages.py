import re
from html import unescape

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from django.db import connection
from django.test.utils import CaptureQueriesContext
from django.urls import reverse

from apps.actions import services
from apps.actions.models import Action
from apps.projects.services.invitations import invite
from tests import factories
from tests.actions.tools import add, in_days
from tests.yarn_mill import AFTER_46


def url(name, project, *arguments):
    return reverse(f"actions:{name}", args=[project.pk, *arguments])


def test_the_plan_filters_and_searches(mill, client_of):
    mill.update(mill.action("46"), due_on=in_days(-1), owner_name="ÇELİK Ltd")
    client = client_of(mill.employer)

    def refs(**query):
        page = client.get(url("action_plan", mill), query).context["page"]
        return [hazard.failure_mode.ref for hazard in page]

    assert refs(show="overdue") == refs(q="celik tank") == ["46"]
    assert refs(show="done") == []
    assert len(refs(show="nonsense", page="NaN")) == 25


def test_scores_after_an_action_show_only_once_revealed_and_never_while_blind(mill, client_of):
    client, action = client_of(mill.facilitator), mill.action("46")

    def pages():
        return client.get(action.get_absolute_url()).text, client.get(url("action_plan", mill)).text

    mill.finish_and_rate(action, AFTER_46[:2])
    assert "Occurrence 2" not in pages()[0]
    mill.finish_and_rate(action)
    own, plan = pages()
    assert "Occurrence 2, severity 4, detection 2" in own
    assert "21 at first, 20 today" in plan
    assert all("0.4802" in text and "0.9180" in text for text in (own, plan))

    factories.set_stage(mill.project, "rating")
    for secret in ("0.4802", "0.9180", "Occurrence 2", "Act now"):
        assert secret not in "".join(pages())


def test_a_refused_action_keeps_what_was_typed(team, client_of):
    client, page = client_of(team.member), url("add_action", team.project, team.failure_modes[0].pk)
    typed = {"text": "Fit <b>a guard", "start_on": "2040-01-02", "due_on": "2040-01-01"}
    refused = client.post(page, typed)
    assert list(refused.context["form"].errors) == ["due_on"]
    assert "Fit &lt;b&gt;a guard" in refused.text
    saved = client.post(page, typed | {"due_on": "2040-01-03"})
    assert saved.url == Action.objects.get().get_absolute_url()


def test_saving_one_field_does_not_undo_someone_elses_change_to_another(team, client_of):
    action = add(team, precaution="Tape it off")
    services.update_action(team.facilitator, team.project.pk, action.pk, precaution="Stop the line")
    stale = {"precaution": "Tape it off", "initial-precaution": "Tape it off"}
    client_of(team.member).post(
        action.get_absolute_url(), stale | {"notes": "On", "status": "done"}
    )
    action.refresh_from_db()
    assert (action.precaution, action.notes, action.status) == ("Stop the line", "On", "done")


def test_the_small_forms_of_an_action(team, client_of):
    action = add(team, next_check_on=in_days(0))
    client = client_of(team.facilitator)

    def post(name, *arguments, **data):
        return client.post(url(name, team.project, action.pk, *arguments), data, follow=True)

    refused = post("action", photo=SimpleUploadedFile("a.jpg", b"text"), notes="Typed with gloves")
    assert list(refused.context["progress_form"].errors) == ["photo"]
    assert "Typed with gloves" in refused.text
    photo = SimpleUploadedFile("a.jpg", factories.photo_bytes())
    assert "The new guard" in post("action", photo=photo, caption="The new guard").text
    assert "was removed" in post("remove_evidence", action.photos.get().pk).text
    assert "Still tight" in post("record_check", note="Still tight").text
    assert "Fit a fence" in post("edit_action", text="Fit a fence").text
    assert post("open_rerating").status_code == post("reveal_rerating").status_code == 409
    assert post("drop_action").status_code == 400
    assert "Machine sold" in post("drop_action", drop_reason="Machine sold").text
    assert "was deleted" in post("delete_action").text


def test_a_risk_is_accepted_and_withdrawn_on_its_page(team, client_of):
    row = team.failure_modes[0]
    page = url("accept_risk", team.project, row.pk)
    typed = {"accepted_by": "The employer", "reason": "Closing", "until": in_days(5)}
    assert client_of(team.member).post(page, typed).status_code == 403
    client = client_of(team.facilitator)
    assert "The employer accepted this risk until" in client.post(page, typed, follow=True).text
    client.post(url("withdraw_acceptance", team.project, row.acceptances.get().pk))
    assert not row.acceptances.exists()


def test_outsiders_find_nothing(team, client_of):
    action, client = add(team), client_of(team.outsider)
    pages = [url(name, team.project, action.pk) for name in ("action", "edit_action")]
    pages += [url(n, team.project, action.failure_mode_id) for n in ("add_action", "accept_risk")]
    assert {send(page).status_code for page in pages for send in (client.get, client.post)} == {404}


def test_my_work_gathers_what_waits_across_projects(team, client_of):
    other = factories.make_team(name="Paint shop")
    other.project.members.filter(user=other.member).update(user=team.member, approver=True)
    other.member = team.member
    factories.set_stage(other.project, "discussion")
    factories.set_stage(team.project, "rating")
    late, soon = add(team, due_on=in_days(-1)), add(other, due_on=in_days(7))
    undated, done = add(team), add(other, status="done", next_check_on=in_days(1))

    def work(user):
        context = client_of(user).get(reverse("workspace:my_work")).context
        return context, {group["title"]: list(group["actions"]) for group in context["groups"]}

    context, groups = work(team.member)
    assert groups == {
        "Overdue": [late],
        "Due within a week": [soon],
        "Checks to make": [done],
        "Later": [undated],
    }
    assert [(one.left, one.action) for one in context["to_rate"]] == [(3, None), (1, done)]
    assert list(context["to_approve"]) == [other.project]
    assert work(team.facilitator)[1] == {"Overdue in the projects you lead": [late]}
    assert work(team.outsider)[1] == {}


def test_query_counts_do_not_grow_with_rows(team, client_of, run_jobs):
    client = client_of(team.member)
    pages = [url("action_plan", team.project), reverse("workspace:my_work")]
    pages.append(reverse("reminders:inbox"))

    def count(rows):
        for _row in range(rows):
            team.failure_modes.insert(0, factories.make_failure_mode(team.project))
            add(team, due_on=in_days(-1))
            add(team, status="done")
        run_jobs()
        with CaptureQueriesContext(connection) as queries:
            assert {client.get(page).status_code for page in pages} == {200}
        return len(queries)

    assert count(1) == count(5)


def test_results_give_both_counts_and_mark_what_was_brought_down(mill, client_of, run_jobs):
    def results():
        run_jobs()
        return client_of(mill.employer).get(reverse("results:ranking", args=[mill.project.pk])).text

    assert "Brought down" not in (text := results())
    assert "before actions" not in text
    mill.finish_and_rate(mill.action("46"))
    assert "“Act now” before actions: 21. Still “act now” today: 20." in (text := results())
    assert "Act now, before actions" in text
    assert text.count("Brought down") == 1
    own_page = reverse(
        "results:failure_mode", args=[mill.project.pk, mill.action("46").failure_mode_id]
    )
    assert "Brought down" in client_of(mill.employer).get(own_page).text
    mill.update(mill.action("46"), status="in_progress")
    assert "Brought down" not in (text := results())
    assert "before actions" not in text


@pytest.mark.parametrize(
    ("link_days", "due_in", "offered_days"),
    [(14, 13, None), (14, 14, 28), (14, 60, 74), (14, 900, 365), (None, -3, 14)],
)
def test_facilitators_are_told_of_a_link_that_ends_before_the_action(
    team, client_of, link_days, due_in, offered_days
):
    guest = factories.make_member(team.project)
    if link_days:
        invite(team.facilitator, team.project.pk, guest.pk, link_days)
    address = add(team, owner=guest.pk, due_on=in_days(due_in)).get_absolute_url()
    client = client_of(team.facilitator)

    offer = re.search(r'href="([^"]+)">Make a new link', client.get(address).text)
    form = offer and client.get(unescape(offer[1])).context["form"]
    assert (form and form.initial) == (
        offered_days and {"members": [guest.pk], "days": offered_days}
    )
    assert "Make a new link" not in client_of(team.member).get(address).text
