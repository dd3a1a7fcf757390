from datetime import timedelta

import pytest
from django.contrib import admin
from django.db import connection
from django.test.utils import CaptureQueriesContext
from django.utils import timezone

from apps.actions.models import Action
from apps.core.models import Change
from apps.library.models import Hazard
from apps.projects.models import FailureMode, Member, Project
from apps.rating.services import open_round, reveal, save_ratings, start_rating
from tests.backoffice.tools import act, listed, url
from tests.factories import make_failure_mode, make_member

SECRET = "only I know of the loose guard"


def in_days(days):
    return timezone.localdate() + timedelta(days=days)


def home(panel):
    return panel.get("/admin/").context["attention"]


def test_the_home_counts_hazards_until_they_are_dealt_with(mill, panel, run_jobs):
    run_jobs()
    assert home(panel).counts["act_now"] == 21
    urgent = [row.ref for row in listed(panel, FailureMode, concern="act_now")]
    assert (len(urgent), urgent[:3]) == (21, ["15", "11", "46"])
    assert len(listed(panel, FailureMode, concern="flagged")) == home(panel).counts["flagged"] > 0

    mill.finish_and_rate(mill.action("46"))
    run_jobs()
    assert home(panel).counts["act_now"] == 20
    assert "46" not in [row.ref for row in listed(panel, FailureMode, concern="act_now")]

    act(panel, "archive", mill.project)
    assert home(panel).projects == []


def test_the_home_lists_deadlines(team, panel):
    late, _today, _done = (
        Action.objects.create(failure_mode=team.failure_modes[0], text="Guard", **fields)
        for fields in (
            {"due_on": in_days(-1)},
            {"due_on": in_days(0)},
            {"due_on": in_days(-9), "status": "done"},
        )
    )
    expired, near, _far = (
        Project.objects.create(name="Store", valid_until=in_days(days)) for days in (-5, 60, 61)
    )
    Project.objects.create(name="Old", valid_until=in_days(-900), archived=True)
    assert list(home(panel).overdue) == listed(panel, Action, deadline="overdue") == [late]
    assert list(home(panel).expiring) == [expired, near]
    assert set(listed(panel, Project, validity="expiring")) == {expired, near}


def test_a_new_round_hides_the_stored_scores(mill, panel, run_jobs):
    run_jobs()
    row = mill.failure_mode("46")
    pages = [url(FailureMode), url(row)]
    assert all("badge act_now" in panel.get(page).text for page in pages)
    open_round(mill.facilitator, mill.pk, scope="chosen", failure_mode_ids=[row.pk])

    assert not any("badge act_now" in panel.get(page).text for page in pages)
    assert listed(panel, FailureMode, concern="act_now") == []
    assert [row.ref for row in listed(panel, FailureMode, o=5)][:3] == ["1", "2", "3"]
    assert listed(panel, Project)[0].counts == {}
    assert home(panel).projects == []
    for action in ("export", "copy_with_ratings", "recalculate"):
        assert "Everyone is rating alone" in act(panel, action, mill.project).text
    assert Project.objects.count() == 1


@pytest.mark.parametrize("anonymous", [False, True])
def test_no_page_shows_a_blind_rating(team, panel, client_of, administrator, anonymous):
    project, row = team.project, team.failure_modes[0]
    Project.objects.update(anonymous=anonymous)
    start_rating(team.facilitator, project.pk)
    save_ratings(team.member, project.pk, {row.pk: {"O": 2, "S": 9, "D": 3, "note": SECRET}})
    entry = Change.objects.get(subject="projects.rating")
    addresses = ["/admin/", *map(url, admin.site._registry), url(entry)]
    for record in (project, row, team.seat(team.member), team.member):
        addresses += [url(record, page) for page in ("change", "history", "delete")]

    for client in (panel, client_of(administrator)):
        for address in addresses:
            assert SECRET not in client.get(address, follow=True).text, address
    reveal(team.facilitator, project.pk)
    assert (SECRET in panel.get(url(row, "history"), follow=True).text) != anonymous


def test_a_rating_after_an_action_is_hidden_until_all_have_given_theirs(mill, panel):
    mill.finish_and_rate(mill.action("46"), ratings=[(2, 3, 2)])
    assert "actions.afterrating" not in {row.subject for row in listed(panel, Change)}


@pytest.mark.parametrize(
    ("query", "found"),
    [
        ("celik", ["ÇELİK halat"]),
        ("çelİk HALAT", ["ÇELİK halat"]),
        ("ISI", ["Işık", "ısı (yüksek)"]),
        ("ışık", ["Işık"]),
        ("(yuksek", ["ısı (yüksek)"]),
        ("sise", ["S\u0327is\u0327e"]),
        ("ÇELİK ışık", []),
        (".* [ \\ % _", []),
    ],
)
def test_search_ignores_case_and_accents(team, panel, query, found):
    for name in ("ÇELİK halat", "Işık", "ısı (yüksek)", "S\u0327is\u0327e"):
        make_failure_mode(team.project, name=name)
    assert [row.name for row in listed(panel, FailureMode, q=query)] == found


def test_the_catalogue_is_searched_and_filtered(panel):
    own = Hazard.objects.create(name="İplik tozu", category="Tozlar")
    assert listed(panel, Hazard, q="IPLIK") == listed(panel, Hazard, category="Tozlar") == [own]


def test_names_sort_by_the_readers_alphabet(panel, specialist):
    specialist.language = "tr"
    specialist.save()
    project = Project.objects.create(name="Mill")
    names = ["Can", "Çağla", "Demir", "Irmak", "İlker", "Zehra"]
    for name in names[::-1]:
        make_member(project, name=name)
    assert [row.name for row in listed(panel, Member)] == names
    assert [row.name for row in listed(panel, Member, o="-1")] == names[::-1]


def test_numbers_sort_as_numbers_across_pages(team, panel):
    for _ in range(52):
        make_failure_mode(team.project)
    assert [row.ref for row in listed(panel, FailureMode, o=1, p=2)] == [
        "51",
        "52",
        "53",
        "54",
        "55",
    ]


@pytest.mark.parametrize(
    "query",
    [{"project": "x"}, {"project": "9" * 30}, {"p": "x"}, {"o": "99.-x"}, {"q": "ç" * 5000}],
)
def test_a_mangled_address_still_gives_a_list(team, panel, query):
    for model in (FailureMode, Action, Member, Change):
        assert panel.get(url(model), query, follow=True).status_code == 200


def test_users_text_stays_text(team, panel):
    row = make_failure_mode(team.project, name="<b>x</b>", item="<b>x</b>")
    for address in (url(FailureMode), url(row), url(row, "delete")):
        assert "<b>x" not in panel.get(address).text


def test_query_counts_do_not_grow_with_rows(team, panel, run_jobs):
    def counts():
        for address in ["/admin/", *map(url, (Project, Member, FailureMode, Action))]:
            with CaptureQueriesContext(connection) as queries:
                panel.get(address)
            yield len(queries)

    def add_work():
        act(panel, "copy", team.project)
        run_jobs()
        for row in FailureMode.objects.all():
            owner = row.project.members.first()
            Action.objects.create(failure_mode=row, text="Guard", owner=owner, due_on=in_days(-1))

    add_work()
    few = list(counts())
    add_work()
    add_work()
    assert list(counts()) == few
