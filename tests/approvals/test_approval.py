import json
from concurrent.futures import ThreadPoolExecutor
from datetime import date, timedelta
from functools import partial

import pytest
from django.db import connection
from django.utils import timezone

from apps.actions import services as actions
from apps.actions.models import Acceptance
from apps.approvals import selectors, services
from apps.core.errors import Blind, Conflict, Forbidden, Invalid, NotFound
from apps.exchange.selectors import export_study
from apps.exchange.services import import_study
from apps.projects.models import Revision, Signature
from apps.projects.services.members import link_account, update_member
from apps.projects.services.projects import archive_project, update_project
from apps.rating.services import open_round
from tests import factories
from tests.yarn_mill import make_mill


def codes(mill, *, blocking):
    found = selectors.get_standing(mill.employer, mill.pk).findings
    return [finding.code for finding in found if finding.blocks == blocking]


def add_second_approver(mill):
    update_member(mill.facilitator, mill.pk, mill.seat(mill.raters[0]).pk, approver=True)
    return mill.raters[0]


def test_the_last_signature_freezes_the_revision_and_closes_the_project(mill):
    second = add_second_approver(mill)
    assert mill.approve().approved_at is None
    assert list(selectors.awaiting_signature(mill.employer)) == []
    assert list(selectors.awaiting_signature(second)) == [mill.project]

    revision = services.approve(second, mill.pk)

    mill.project.refresh_from_db()
    assert revision.approved_at
    assert mill.project.is_closed
    assert revision.signatures.values_list("name", "title")[0] == ("The employer", "Owner")
    assert selectors.get_snapshot(second, mill.pk, 1).result["counts"]["act_now"] == 21
    assert list(selectors.awaiting_signature(second)) == []
    with pytest.raises(Conflict):
        update_project(mill.facilitator, mill.pk, zeta=1)


def test_a_double_click_signs_once_and_reopens_once(mill):
    assert mill.approve() == mill.approve()
    assert mill.reopen() == mill.reopen()
    assert (Signature.objects.count(), Revision.objects.count()) == (1, 2)
    with pytest.raises(Conflict):
        mill.reopen("near_miss")


def test_only_named_approvers_approve_and_only_facilitators_reopen(mill):
    for user, refusal in [(mill.facilitator, Forbidden), (mill.outsider, NotFound)]:
        with pytest.raises(refusal):
            services.approve(user, mill.pk)
    mill.approve()
    with pytest.raises(Forbidden):
        services.reopen(mill.employer, mill.pk, reason="accident")


def test_a_flagged_hazard_needs_an_action_or_an_acceptance_in_force(mill):
    today = timezone.localdate()
    assert codes(mill, blocking=True) == []
    mill.update(mill.action("11"), status="dropped", drop_reason="Too costly")
    with pytest.raises(Conflict, match=r"1 flagged failure mode needs .*: 11\."):
        mill.approve()

    actions.accept_risk(
        mill.employer, mill.pk, mill.failure_mode("11").pk, reason="Closing down", until=today
    )
    assert codes(mill, blocking=True) == []
    yesterday = today - timedelta(days=1)
    Acceptance.objects.update(accepted_on=yesterday, until=yesterday)
    assert codes(mill, blocking=True) == ["flagged"]
    assert not Revision.objects.exists()


def test_nothing_is_approved_unrated_unnamed_or_blind(team):
    def blocking():
        return [
            each.code for each in selectors.get_standing(team.viewer, team.project.pk).obstacles
        ]

    assert blocking() == ["nothing_rated", "no_approver"]
    factories.set_stage(team.project, "rating")
    assert blocking() == ["blind", "no_approver"]


def test_approvers_are_told_of_what_does_not_block(mill):
    factories.make_failure_mode(mill.project, ref="51")
    mill.finish_and_rate(mill.action("46"), [(7, 8, 7)] * 3)
    mill.update(mill.action("15"), status="done")
    assert codes(mill, blocking=False) == ["unrated", "undecided", "rating_again", "details"]
    assert mill.approve().approved_at


@pytest.mark.parametrize(
    "change",
    [
        lambda mill: update_project(mill.facilitator, mill.pk, zeta=0.7),
        lambda mill: mill.update(mill.action("46"), due_on=date(2040, 1, 1)),
        lambda mill: services.update_record(mill.facilitator, mill.pk, employer="Someone else"),
    ],
)
def test_a_signature_lapses_when_the_record_changes(mill, change):
    second = add_second_approver(mill)
    seen = selectors.get_standing(second, mill.pk).version
    mill.approve()
    change(mill)

    with pytest.raises(Conflict, match="has changed since"):
        services.approve(second, mill.pk, version=seen)
    assert [one.lapsed for one in selectors.get_standing(second, mill.pk).approvers] == [
        False,
        True,
    ]
    assert list(selectors.awaiting_signature(mill.employer)) == [mill.project]
    assert services.approve(second, mill.pk).approved_at is None
    assert mill.approve().signatures.count() == 2


def test_a_signature_outlasts_what_is_not_in_the_record(mill):
    add_second_approver(mill)
    mill.approve()
    newcomer = factories.make_user()
    link_account(mill.facilitator, mill.pk, mill.seat(mill.raters[0]).pk, newcomer.username)
    archive_project(mill.facilitator, mill.pk)
    assert services.approve(newcomer, mill.pk).approved_at


def test_a_signature_can_be_withdrawn_until_the_last_one_is_given(mill):
    second = add_second_approver(mill)
    mill.approve()
    services.withdraw_signature(mill.employer, mill.pk)
    assert services.approve(second, mill.pk).approved_at is None
    mill.approve()
    with pytest.raises(Conflict):
        services.withdraw_signature(mill.employer, mill.pk)


def test_a_revision_reads_the_same_whatever_happens_later(mill):
    mill.approve()
    before = selectors.get_snapshot(mill.employer, mill.pk, 1)
    mill.finish_and_rate(mill.action("46"))
    mill.reopen()
    update_project(mill.facilitator, mill.pk, name="Another name", grey_bounds="scale")
    update_member(mill.facilitator, mill.pk, mill.seat(mill.employer).pk, name="A successor")
    assert mill.approve().number == 2
    mill.employer.delete()

    after = selectors.get_snapshot(mill.facilitator, mill.pk, 1)
    assert (after.study, after.result) == (before.study, before.result)
    assert after.revision.signatures.get().name == "The employer"
    assert selectors.get_snapshot(mill.facilitator, mill.pk, 2).result != before.result


def test_the_models_refuse_to_change_an_approved_revision(mill):
    revision = mill.approve()
    for attempt in (
        revision.save,
        revision.delete,
        revision.signatures.get().delete,
        Signature.objects.all().delete,
        lambda: Revision.objects.update(note="Rewritten"),
    ):
        with pytest.raises(Conflict):
            attempt()


def test_a_revision_travels_in_the_study_file(mill):
    frozen = mill.approve()
    copy = import_study(mill.outsider, json.dumps(export_study(mill.facilitator, mill.pk)).encode())
    snapshot = selectors.get_snapshot(mill.outsider, copy.pk, 1)
    assert snapshot.revision.imported
    assert snapshot.study == json.loads(frozen.frozen_study)
    assert services.reopen(mill.outsider, copy.pk, reason="near_miss").number == 2


def test_old_revisions_are_hidden_during_a_new_round(mill):
    mill.approve()
    mill.reopen()
    open_round(mill.facilitator, mill.pk)
    for number in (1, None):
        with pytest.raises(Blind):
            selectors.get_snapshot(mill.facilitator, mill.pk, number)


@pytest.mark.parametrize(
    ("fields", "place"),
    [
        ({"reason": "first"}, "reason"),
        ({"reason": ["accident"]}, "reason"),
        ({"reason": "other", "note": " "}, "note"),
        ({"note": "a\x00"}, "note"),
        ({"note": "x" * 5001}, "note"),
    ],
)
def test_reopening_needs_a_sound_reason(team, fields, place):
    with pytest.raises(Invalid) as refusal:
        services.reopen(team.facilitator, team.project.pk, **{"reason": "accident"} | fields)
    assert refusal.value.place == place


def test_the_validity_date_follows_the_hazard_class_until_it_is_typed(team):
    def valid_until(**values):
        return services.update_record(team.facilitator, team.project.pk, **values).valid_until

    assert valid_until(assessed_on="2028-02-29") is None
    assert valid_until(hazard_class="very_hazardous") == date(2030, 2, 28)
    assert valid_until(hazard_class="hazardous") == date(2032, 2, 29)
    assert valid_until(valid_until=date(2029, 1, 1)) == date(2029, 1, 1)
    assert valid_until(hazard_class="less_hazardous") == date(2029, 1, 1)
    assert valid_until(valid_until=None) == date(2034, 2, 28)
    assert valid_until(assessed_on=date(9998, 1, 1)) == date(9999, 1, 1)


@pytest.mark.parametrize(
    "values",
    [
        {"valid_until": "2020-01-01"},
        {"assessed_on": "soon"},
        {"assessed_on": 7},
        {"hazard_class": "mild"},
        {"workplace": None},
        {"address": "\x00"},
        {"zeta": 1},
    ],
)
def test_bad_details_are_refused_by_name(team, values):
    with pytest.raises(Invalid) as refusal:
        services.update_record(
            team.facilitator, team.project.pk, **{"assessed_on": "2026-01-01"} | values
        )
    assert refusal.value.place in values


@pytest.mark.django_db(transaction=True)
def test_an_edit_that_races_the_approval_is_in_the_revision_or_refused():
    def attempt(work):
        try:
            work()
        except Conflict:
            return False
        finally:
            connection.close()
        return True

    mill = make_mill()
    edit = partial(update_project, mill.facilitator, mill.pk, zeta=1)
    with ThreadPoolExecutor(3) as pool:
        edited, *approved = pool.map(attempt, [edit, mill.approve, mill.approve])

    frozen = selectors.get_snapshot(mill.employer, mill.pk, 1)
    assert (approved, Signature.objects.count()) == ([True, True], 1)
    zeta = 1 if edited else 0.5
    assert frozen.study["settings"]["zeta"] == frozen.result["settings"]["zeta"] == zeta
