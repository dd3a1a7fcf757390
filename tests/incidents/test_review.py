from datetime import timedelta

import pytest
from django.urls import reverse
from django.utils import timezone

from apps.actions import services as actions
from apps.actions.plan import get_plan
from apps.approvals import services as approvals
from apps.core.errors import Conflict, Forbidden, Invalid
from apps.exchange.selectors import export_study
from apps.exchange.services import copy_project, import_study
from apps.exchange.studyfile.parser import parse_study
from apps.exchange.writing import write_study
from apps.incidents.foresight import foresight
from apps.incidents.models import Incident
from apps.incidents.services import reviewing
from apps.projects.services import worksheet
from apps.projects.services.projects import update_project
from apps.rating.services import stages
from apps.rating.services.saving import save_ratings
from apps.reports.content.summary import standing_today
from apps.reports.subject import subject_of_file
from apps.reuse.carrying import content_of
from apps.workplaces.services.projects import link_project
from apps.workspace.workplaces.concerns import overviews

MILD, GRAVE = {"O": 1, "F": 1, "S": 1}, {"O": 10, "F": 10, "S": 100}


def rate(shop, hazard, levels):
    save_ratings(*shop.inside, {hazard: levels})


def counts(shop, user=None, **period):
    found = foresight(user or shop.specialist, shop.workplace.pk, **period).counts
    return {key: number for key, number in found.items() if number}


def concerns(shop):
    return overviews(shop.specialist, [shop.workplace])[0].counts


def to_review(shop):
    return [each.failure_mode.pk for each in get_plan(*shop.inside).showing("review")]


def test_each_incident_is_counted_once(shop):
    shop.link(shop.press, harm=40)
    worse = shop.link(shop.floor, harm=7)
    shop.link(shop.floor)
    shop.link(shop.noise, harm=100)
    shop.link(new_hazard="Loose rack", harm=100)
    shop.report()
    reviewing.dismiss_incident(*shop.at, shop.report().pk, "A prank")
    found = foresight(*shop.at)
    assert counts(shop) == {
        "act_now": 1,
        "lower": 2,
        "unrated": 1,
        "not_listed": 1,
        "unreviewed": 1,
    }
    assert (found.total, found.dismissed, found.compared, found.too_few) == (6, 1, 2, True)
    assert found.worse == [worse.report]
    assert counts(shop, until=timezone.localdate() - timedelta(days=1)) == {}
    assert counts(shop, shop.employer) == {"hidden": 5, "unreviewed": 1}
    assert (concerns(shop)["reported"], concerns(shop)["review"]) == (1, 4)


@pytest.mark.parametrize("in_a_round", [False, True])
def test_what_came_after_the_incident_does_not_count(shop, in_a_round):
    reports = [shop.report() for _ in range(4)]
    added = worksheet.add_failure_mode(*shop.inside, name="Afterthought").pk
    if in_a_round:
        stages.open_round(*shop.inside)
    rate(shop, shop.press, MILD)
    for hazard in (shop.floor, shop.noise, added):
        rate(shop, hazard, GRAVE)
    if in_a_round:
        stages.reveal(*shop.inside)
    links = map(shop.link, (shop.press, shop.floor, shop.noise, added), reports)
    assert [(link.ranked_then, link.severity_then) for link in links] == [
        *(("act_now", 40), ("lower", 3), ("unrated", None), ("not_listed", None))
    ]
    assert shop.link(shop.floor).ranked_then == "act_now"


def test_a_later_change_of_settings_does_not_count(shop):
    update_project(*shop.inside, on_boundary="lower")
    rate(shop, shop.floor, {"O": 1, "F": 2, "S": 100})  # 200, on the cut
    before = shop.report()
    update_project(*shop.inside, on_boundary="higher")
    assert shop.link(shop.floor, before).ranked_then == "lower"
    assert shop.link(shop.floor).ranked_then == "act_now"


def test_raters_see_it_and_their_revealed_rating_reviews_it(shop, client_of):
    shop.link(shop.floor, shop.report(reporter_name="Veli Can"), cause="A leak")
    client, pk = client_of(shop.specialist), shop.project.pk
    for route, *args in (
        ("results:ranking",),
        ("results:failure_mode", shop.floor),
        ("actions:action_plan",),
    ):
        assert "Review needed" in client.get(reverse(route, args=[pk, *args])).text
    sheet = client.get(reverse("projects:worksheet", args=[pk]), HTTP_ACCEPT="application/json")
    assert "Review needed" in sheet.text
    stages.open_round(*shop.inside)
    assert counts(shop) == {"hidden": 1}
    cards = client.get(reverse("rating:rate", args=[pk]), follow=True).text
    assert "A hand was caught" in cards
    assert "Veli" not in cards
    rate(shop, shop.floor, GRAVE)
    assert to_review(shop) == [shop.floor]
    stages.reveal(*shop.inside)
    assert (to_review(shop), counts(shop)) == ([], {"lower": 1})


def test_a_closed_project_takes_a_new_hazard_and_still_travels(shop):
    actions.add_action(*shop.inside, shop.press, text="Fit a guard")
    shop.project.members.update(approver=True)
    approvals.approve(*shop.inside)
    frozen = shop.project.revisions.get().frozen_study
    shop.link(shop.floor, harm=3)
    hazard = shop.link(new_hazard="Loose rack", harm=15).failure_mode
    [undecided] = get_plan(*shop.inside).showing("undecided")
    assert (undecided.failure_mode, undecided.today["priority"]) == (hazard, "unrated")
    assert concerns(shop)["undecided"] == 1
    actions.add_action(*shop.inside, hazard.pk, text="Bolt it down")
    assert concerns(shop)["undecided"] == 0
    assert shop.project.revisions.get().frozen_study == frozen

    study = export_study(*shop.inside)
    [incident] = study["failure_modes"][-1]["incidents"]
    assert (incident["harm"], incident["review_needed"]) == (15, True)
    imported = import_study(shop.specialist, study)
    assert write_study(imported)["failure_modes"] == study["failure_modes"]
    approvals.reopen(*shop.inside, reason="accident")
    rate(shop, hazard.pk, GRAVE)
    assert to_review(shop) == [shop.floor]
    incident["harm"] = 16
    with pytest.raises(Invalid, match=r"incidents\[0\].harm"):
        import_study(shop.specialist, study)


def test_nobody_signs_or_prints_a_mild_band_unaware_of_an_incident(shop, client_of):
    shop.link(shop.floor, harm=15)
    client, at = client_of(shop.specialist), [shop.project.pk]
    warning = "1 hazard has not been rated since an incident"
    assert f"{warning}: 2 · Wet floor." in client.get(reverse("approvals:record", args=at)).text
    assert warning in client.get(shop.project.get_absolute_url()).text
    assert client.get(reverse("rating:start", args=at)).context["ticked"] == {shop.floor}
    subject = subject_of_file(parse_study(export_study(*shop.inside)), None, photos=False)
    marked = [
        mode.name
        for mode, row in subject.ranking
        if "Review needed" in (mark.text for mark in standing_today(row, subject))
    ]
    assert marked == ["Wet floor"]
    page = client.get(reverse("incidents:foresight", args=[shop.workplace.pk])).text
    assert "Harm: 15" in page
    assert "severity: 3" in page


def test_templates_and_fresh_copies_carry_none(shop):
    shop.link(shop.floor)
    assert "caught" not in str(content_of(shop.project))
    assert "caught" not in str(write_study(copy_project(*shop.inside, "Next year")))


def test_deleting_restoring_and_leaving(shop):
    shop.link(shop.floor)
    worksheet.delete_failure_mode(*shop.inside, shop.floor)
    assert (counts(shop), concerns(shop)["review"]) == ({"unreviewed": 1}, 0)
    worksheet.restore_failure_mode(*shop.inside, shop.floor)
    link_project(*shop.inside, None)
    assert counts(shop) == {"lower": 1}
    with pytest.raises(Invalid, match="project"):
        shop.link(shop.press)


def test_linking_again_replaces_and_needs_rights(shop):
    incident = shop.report()
    assert shop.link(None, incident, new_hazard="Rack") == shop.link(
        None, incident, new_hazard="Rack"
    )
    shop.link(shop.press, incident)
    assert to_review(shop) == [shop.press]
    with pytest.raises(Conflict):
        reviewing.correct_incident(*shop.at, incident.pk, happened_on="2020-01-01")
    with pytest.raises(Forbidden):
        reviewing.undo_review(shop.employer, shop.workplace.pk, incident.pk)
    shop.project.members.update(role="member")
    with pytest.raises(Forbidden):
        reviewing.undo_review(*shop.at, incident.pk)
    assert counts(shop) == {"act_now": 1}


def test_the_api_needs_only_a_text(shop, client_of):
    client, address = client_of(shop.specialist), f"/api/v1/workplaces/{shop.workplace.pk}/"
    made = client.post(f"{address}incidents/", {"text": "A fall"}, "application/json")
    assert (made.status_code, made.json()["status"]) == (201, "new")
    body = {"project": shop.project.pk, "failure_mode": shop.floor, "harm": 7}
    linked = client.post(f"{address}incidents/{made.json()['id']}/link/", body, "application/json")
    assert (linked.json()["link"]["harm"], linked.json()["ranked_then"]) == (7, "lower")
    assert client.get(f"{address}foresight/").json()["worse"] == [Incident.objects.get().pk]
    [seen] = client_of(shop.employer).get(f"{address}incidents/").json()["results"]
    assert (seen["status"], seen["link"], seen["ranked_then"]) == ("linked", None, None)
