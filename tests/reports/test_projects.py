from datetime import timedelta
from unittest.mock import patch

import pytest
from django.urls import reverse
from django.utils import timezone

from apps.approvals import services as approvals
from apps.core import jobs
from apps.core.errors import Blind, Conflict, NotFound
from apps.core.models import Job
from apps.exchange.selectors import export_study
from apps.exchange.services import import_study
from apps.projects.models import Rating
from apps.projects.services.projects import update_project
from apps.reports import orders
from apps.reports.models import Report
from apps.reports.orders import Order
from apps.reports.selectors import get_file, get_report, write_now
from apps.reports.services import KEPT, MAX_UNDER_WAY, cancel_report, start_report
from apps.sensitivity.services import start_analysis
from tests.factories import make_user, set_stage
from tests.full_study import full_project
from tests.reports.reading import records, text_of, workbook_of


def url(name, team, *more):
    return reverse(f"reports:{name}", args=[team.project.pk, *more])


def days_later(days):
    return patch("django.utils.timezone.now", return_value=timezone.now() + timedelta(days=days))


@pytest.fixture
def large(monkeypatch):
    monkeypatch.setattr(orders, "QUICK_RATINGS", 0)


@pytest.mark.parametrize("kind", ["pdf", "xlsx"])
def test_an_approved_revision_gives_the_same_bytes_whatever_happens_later(db, kind):
    user = make_user()
    project, order = full_project(user), Order(kind, revision=2, photos=True)
    first = write_now(user, project.pk, order)
    assert first.name == f"Pres atölyesi <b>İĞŞ</b> - Revision 2.{kind}"

    approvals.reopen(user, project.pk, reason="near_miss")
    update_project(user, project.pk, name="Another name", zeta=1)
    Rating.objects.update(severity=1)
    project.members.update(name="Somebody else")
    with days_later(40_000):
        assert write_now(user, project.pk, order) == first


def test_the_approved_record_has_the_rating_after_the_sensitivity_and_the_signature(mill, run_jobs):
    mill.finish_and_rate(mill.action("46"))
    start_analysis(mill.facilitator, mill.pk, "simulation", {"draws": 50})
    run_jobs()
    mill.approve()
    text = text_of(write_now(mill.employer, mill.pk, Order(revision=1)).content)
    assert "DM1 DM2 DM3 2 2 1 3 4 3 2 2 2 0.9180" in text
    assert "simulated 50 times" in text
    assert "These people approved this revision" in text
    assert "Draft" not in text

    twin = import_study(mill.outsider, export_study(mill.facilitator, mill.pk))
    book = workbook_of(write_now(mill.outsider, twin.pk, Order("xlsx", revision=1)).content)
    assert len(records(book["Simulation"])) == 50
    assert "could not be verified" in records(book["Approval"])[0]["Note"]


def test_ratings_after_an_action_stay_out_until_they_are_revealed(mill):
    mill.finish_and_rate(mill.action("46"), [(2, 3, 2)])
    book = workbook_of(write_now(mill.facilitator, mill.pk, Order("xlsx")).content)
    tank = records(book["FMEA form"])[2]
    assert {value for heading, value in tank.items() if "after" in heading} == {None}
    forms = text_of(write_now(mill.facilitator, mill.pk, Order("forms")).content)
    assert "Rate again, now that the action is done" in forms


def test_the_team_downloads_and_an_outsider_finds_nothing(team, client_of):
    response = client_of(team.viewer).get(url("now", team), {"kind": "pdf"})
    assert response["Content-Type"] == "application/pdf"
    assert response["Content-Disposition"] == 'attachment; filename="Press shop - Draft.pdf"'
    outsider = client_of(team.outsider)
    assert {outsider.get(url(name, team)).status_code for name in ("index", "now", "progress")} == {
        404
    }
    assert outsider.post(url("start", team), {"kind": "pdf"}).status_code == 404


def test_while_blind_there_are_only_the_blank_forms(team, client_of):
    set_stage(team.project, "rating")
    client, seat = client_of(team.facilitator), team.seat(team.member)
    assert b"Download PDF" not in client.get(url("index", team)).content
    for kind in ("pdf", "xlsx"):
        assert client.get(url("now", team), {"kind": kind}).status_code == 409
        assert client.post(url("start", team), {"kind": kind}).status_code == 409
    text = text_of(client.get(url("now", team), {"kind": "forms", "member": seat.pk}).content)
    assert f"Rating form for {seat.name}" in text
    assert team.seat(team.teammate).name not in text


@pytest.mark.parametrize(
    ("query", "status"),
    [
        ({}, 400),
        ({"kind": "odt"}, 400),
        ({"kind": "pdf", "revision": "NaN"}, 400),
        ({"kind": "pdf", "revision": 0}, 404),
        ({"kind": "pdf", "revision": 10**30}, 404),
        ({"kind": "forms", "member": 10**30}, 404),
    ],
    ids=str,
)
def test_a_bad_order_is_refused(team, client_of, query, status):
    client = client_of(team.member)
    assert client.get(url("now", team), query).status_code == status
    assert client.post(url("start", team), query).status_code == status


def test_a_large_report_runs_as_one_job_for_the_one_who_asked(team, client_of, run_jobs, large):
    client = client_of(team.member)
    assert client.get(url("now", team), {"kind": "pdf"}).status_code == 409
    for _click in range(2):
        page = client.post(url("start", team), {"kind": "pdf"}, follow=True)
    report = Report.objects.get()
    assert b"<progress" in page.content
    assert client.get(url("file", team, report.pk)).status_code == 409

    with patch.object(jobs.Run, "report") as progress:
        run_jobs()
    shares = [call.args[0] for call in progress.call_args_list]
    assert (shares, shares[-1]) == (sorted(set(shares)), 1)
    assert b"hx-trigger" not in client.get(url("progress", team)).content
    assert "Hazard 3" in text_of(client.get(url("file", team, report.pk)).content)
    assert client_of(team.teammate).get(url("file", team, report.pk)).status_code == 404


def test_a_round_that_opens_meanwhile_hides_a_finished_report_and_fails_a_waiting_one(
    team, run_jobs
):
    who = team.member, team.project.pk
    finished = start_report(*who, Order("xlsx"))
    run_jobs()
    waiting = start_report(*who, Order("pdf"))
    set_stage(team.project, "rating")
    run_jobs()
    with pytest.raises(Blind):
        get_file(*who, finished.pk)
    assert "rating alone" in get_report(*who, waiting.pk).job.error


def test_reports_can_be_cancelled_and_do_not_pile_up(team, run_jobs):
    who = team.member, team.project.pk
    started = [start_report(*who, Order(kind)) for kind in Report.Kind.values[:MAX_UNDER_WAY]]
    with pytest.raises(Conflict, match="under way"):
        start_report(*who, Order(photos=True))
    for report in started:
        cancel_report(*who, report.pk)
    assert run_jobs() == 0
    for _ in range(KEPT):
        cancel_report(*who, start_report(*who, Order()).pk)
    assert Report.objects.count() == KEPT
    with pytest.raises(NotFound):
        get_report(*who, started[0].pk)

    with days_later(8):
        job = jobs.enqueue("forget_reports")
        run_jobs()
    assert Job.objects.get(pk=job.pk).status == "done"
    assert not Report.objects.exists()


def test_the_page_offers_the_revision_that_the_link_names(db, client_of):
    user = make_user()
    page = reverse("reports:index", args=[full_project(user).pk])
    client = client_of(user)
    assert b'value="2" selected' in client.get(page).content
    assert b'value="1" selected' in client.get(page, {"revision": 1}).content
