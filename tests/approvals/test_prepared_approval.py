"""What is frozen is read before the lock, and must still be what was signed."""

import json

import pytest
from django.db import connection
from django.urls import reverse

from apps.approvals import selectors, services
from apps.approvals.comparison import RevisionComparison
from apps.approvals.snapshots import as_it_stands
from apps.core import packing
from apps.projects import preparing
from apps.projects.models import Revision, Signature
from apps.projects.services.members import update_member
from apps.projects.services.projects import update_project
from apps.projects.services.worksheet import update_failure_mode


@pytest.fixture
def meanwhile(monkeypatch):
    """The edit lands after the first preparation, before its lock."""

    def arrange(edit):
        waiting, real = [edit], preparing.Prepared.__init__

        def prepare(*arguments):
            real(*arguments)
            if waiting:
                waiting.pop()()

        monkeypatch.setattr(preparing.Prepared, "__init__", prepare)
        monkeypatch.setattr(preparing, "QUICK_SECONDS", 0)

    return arrange


def send_approval(mill, client_of):
    form = {"version": selectors.get_standing(mill.employer, mill.pk).version}
    return client_of(mill.employer).post(reverse("approvals:approve", args=[mill.pk]), form)


def test_the_page_freezes_the_closed_project_without_reading_it_under_the_lock(
    mill, client_of, monkeypatch
):
    depths, real = [len(connection.atomic_blocks)], services.as_closed

    def as_closed(project_id):
        depths.append(len(connection.atomic_blocks))
        return real(project_id)

    monkeypatch.setattr(services, "as_closed", as_closed)
    assert send_approval(mill, client_of).status_code == 302
    assert depths == [depths[0]] * 2
    revision, now = Revision.objects.get(), as_it_stands(mill.pk)
    assert json.loads(revision.frozen_study) == now.study
    assert json.loads(revision.frozen_result)["failure_modes"] == now.result["failure_modes"]


def test_a_huge_result_is_stored_compressed_and_read_plain(mill, monkeypatch):
    def stored():
        with connection.cursor() as cursor:
            cursor.execute("SELECT frozen_result FROM projects_revision")
            return cursor.fetchone()[0]

    monkeypatch.setattr(packing, "LONGEST_PLAIN", 1000)
    update_failure_mode(mill.facilitator, mill.pk, mill.failure_mode("2").pk, name="Çığ düşer")
    text = mill.approve().frozen_result
    assert len(stored()) < len(text) / 2
    rows = as_it_stands(mill.pk).result["failure_modes"]
    assert json.loads(text)["failure_modes"] == rows
    assert selectors.get_snapshot(mill.employer, mill.pk, 1).result["failure_modes"] == rows


def test_an_edit_in_between_refuses_the_approval(mill, client_of, meanwhile):
    meanwhile(lambda: update_project(mill.facilitator, mill.pk, employer="Another"))
    reply = send_approval(mill, client_of)
    assert (reply.status_code, Signature.objects.count()) == (409, 0)
    assert "has changed since you opened it" in reply.text


def test_without_a_version_the_edit_in_between_is_frozen_too(mill, meanwhile):
    meanwhile(lambda: update_project(mill.facilitator, mill.pk, employer="Another"))
    assert json.loads(mill.approve().frozen_study)["record"]["employer"] == "Another"


def test_of_two_who_sign_at_once_the_later_freezes(mill, client_of, meanwhile):
    update_member(mill.facilitator, mill.pk, mill.seat(mill.raters[0]).pk, approver=True)
    meanwhile(lambda: services.approve(mill.raters[0], mill.pk))
    send_approval(mill, client_of)
    assert Revision.objects.get().approved_at
    assert Signature.objects.count() == 2


def test_a_comparison_that_parses_few_rows_finds_what_a_full_one_does(mill):
    mill.approve()
    mill.reopen()
    mode = mill.project.failure_modes.all()[3]
    update_failure_mode(mill.facilitator, mill.pk, mode.pk, name='A "line",\nand another')
    update_project(mill.facilitator, mill.pk, zeta=0.6)
    mill.approve()
    lazy = selectors.compare(mill.employer, mill.pk, 1, 2)
    full = RevisionComparison(*(selectors.get_snapshot(mill.employer, mill.pk, n) for n in (1, 2)))
    assert lazy.changed_rows == full.changed_rows
    assert lazy.changed_rows[0] == (3, 3)
    assert len(lazy.changed_rows) > 1
    assert (lazy.counts, lazy.settings, lazy.team) == (full.counts, full.settings, full.team)
    assert lazy.failure_mode(3, 3).differences == full.failure_mode(3, 3).differences
