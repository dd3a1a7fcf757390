"""The mechanism itself, tried on a project's settings and details."""

from datetime import date, timedelta

import pytest
from django.urls import reverse
from django.utils import timezone

from apps.core.models import Receipt
from apps.core.repeats import KEPT_FOR, forget_old_receipts
from apps.projects.models import Project
from apps.projects.services.projects import update_project
from apps.projects.services.worksheet import set_shortlist
from apps.rating import services as rating
from tests.forms import form_in, open_form


@pytest.fixture
def browser_of_facilitator(team, client_of):
    return client_of(team.facilitator)


@pytest.fixture
def settings_form(team, browser_of_facilitator):
    address = reverse("projects:settings", args=[team.project.pk])
    return lambda: open_form(browser_of_facilitator, address, "name")


def meanwhile(team, **values):
    update_project(team.facilitator, team.project.pk, **values)


def stored(team):
    return Project.objects.get(pk=team.project.pk)


def test_changes_to_different_fields_both_stand(team, settings_form):
    form = settings_form()
    meanwhile(team, site="Hall 2", anonymous=True, zeta=0.4)
    assert form.send({"name": "Paint shop"}).status_code == 302
    project = stored(team)
    assert (project.name, project.site) == ("Paint shop", "Hall 2")
    assert (project.anonymous, project.zeta) == (True, 0.4)


@pytest.mark.parametrize(("whose", "kept"), [("yours", "Hall 3"), ("theirs", "Hall 2")])
def test_a_clash_saves_nothing_shows_both_and_follows_the_decision(
    team, settings_form, whose, kept
):
    form = settings_form()
    meanwhile(team, site="Hall 2")
    page = form.send({"name": "Paint shop", "site": "Hall 3"})
    assert (stored(team).name, stored(team).site) == ("Press shop", "Hall 2")
    assert "Hall 2" in page.text
    again = form_in(page, "name")
    assert again.values["site"] == ["Hall 3"]
    assert again.send(again.keeping("site", whose)).status_code == 302
    assert (stored(team).name, stored(team).site) == ("Paint shop", kept)


def test_neither_a_reload_nor_a_decision_on_an_older_value_settles_a_clash(team, settings_form):
    form = settings_form()
    meanwhile(team, site="Hall 2")
    again = form_in(form.send({"site": "Hall 3"}), "name")
    assert form.send({"site": "Hall 3"}).status_code == 200
    meanwhile(team, site="Hall 4")
    assert "Hall 4" in again.send().text
    assert stored(team).site == "Hall 4"


def test_the_same_change_by_both_is_no_clash(team, settings_form):
    form = settings_form()
    meanwhile(team, zeta=0.4, source="One\nTwo")
    assert form.send({"zeta": "0.40", "source": "One\r\nTwo "}).status_code == 302


def test_two_sets_of_weights_are_not_mixed(team, settings_form):
    meanwhile(team, factor_weights={"O": 1, "S": 1, "D": 1})
    form = settings_form()
    meanwhile(team, factor_weights={"O": 1, "S": 5, "D": 1})
    assert list(form.send({"weight_O": "3"}).context["form"].errors) == ["weight_S"]
    assert stored(team).factor_weights == {"O": 1, "S": 5, "D": 1}


def test_a_clash_shows_dates_and_choices_in_words(team, browser_of_facilitator):
    address = reverse("approvals:details", args=[team.project.pk])
    form = open_form(browser_of_facilitator, address, "workplace")
    theirs, yours = Project.HazardClass.values[:2]
    meanwhile(team, assessed_on=date(2025, 3, 1), hazard_class=theirs)
    page = form.send({"assessed_on": "2025-04-02", "hazard_class": yours})
    clashes = page.context["form"].clashes
    assert "March" in clashes["assessed_on"].theirs
    assert clashes["hazard_class"].theirs.startswith(str(Project.HazardClass(theirs).label))


def test_an_older_ranking_undoes_no_threshold(mill, client_of):
    address = reverse("results:ranking", args=[mill.pk])
    form = open_form(client_of(mill.facilitator), address, "rpn3_threshold")
    meanwhile(mill, rpn1_threshold=0.7)
    assert form.send({"rpn1_threshold": "0.5"}).context["form"].clashes
    form.send({"rpn3_threshold": "0.5"})
    assert (stored(mill).rpn1_threshold, stored(mill).rpn3_threshold) == (0.7, 0.5)


def test_a_shortlist_that_was_empty_clashes_even_after_a_search(team, browser_of_facilitator):
    first, second, third = (row.pk for row in team.failure_modes)
    address = reverse("projects:shortlist", args=[team.project.pk])
    form = open_form(browser_of_facilitator, address, "q")
    set_shortlist(team.facilitator, team.project.pk, [first, second])
    assert "2 · Hazard 2" in form.send({"failure_modes": third}).context["field"].clash.theirs
    again = form_in(form.send({"failure_modes": third}, press="Search"), "q")
    listed = team.project.failure_modes.filter(shortlisted=True)
    assert listed.count() == 2
    again.send()
    assert listed.get().pk == third


def test_an_older_page_opens_no_round_after_one_that_it_has_not_seen(mill, client_of):
    address = reverse("rating:start", args=[mill.pk])
    form = open_form(client_of(mill.facilitator), address, "scope")
    rating.open_round(mill.facilitator, mill.pk)
    rating.reveal(mill.facilitator, mill.pk)
    again = form_in(form.send({"scope": "all", "open": ""}), "scope")
    assert not stored(mill).is_blind
    again.send({"open": ""})
    assert stored(mill).is_blind


def test_a_form_sent_twice_acts_once_and_a_fresh_page_acts_again(team, browser_of_facilitator):
    def fresh():
        return open_form(browser_of_facilitator, reverse("projects:create"), "name")

    form = fresh()
    assert form.send({"name": ""}).status_code == 200
    assert not Receipt.objects.exists()
    first, second = form.send({"name": "Twin"}), form.send({"name": "Twin"})
    assert first["Location"] == second["Location"]
    assert "already been sent" in browser_of_facilitator.get(second["Location"]).text
    assert Project.objects.filter(name="Twin").count() == 1
    fresh().send({"name": "Twin"})
    assert Project.objects.filter(name="Twin").count() == 2


def test_only_old_receipts_are_forgotten(db):
    Receipt.objects.create(digest="old", at=timezone.now() - KEPT_FOR - timedelta(days=1))
    Receipt.objects.create(digest="new")
    forget_old_receipts()
    assert [receipt.digest for receipt in Receipt.objects.all()] == ["new"]
