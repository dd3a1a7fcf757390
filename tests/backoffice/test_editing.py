import json
from io import BytesIO
from zipfile import ZipFile

import pytest
from django.contrib.admin.models import LogEntry

from apps.actions import services as actions
from apps.actions.models import Action
from apps.core.models import Change, Job
from apps.library.models import ActionCriterion, Hazard, Profile, Question, SavedExpert, Scale
from apps.projects.models import FailureMode, Member, Project, Rating, Revision
from apps.projects.services.worksheet import update_failure_mode
from apps.results.models import Result
from tests.backoffice.tools import act, controls, errors, listed, submit, url
from tests.factories import make_team, rate, set_stage


def test_an_edit_is_logged_and_recalculated(mill, panel, specialist, run_jobs):
    run_jobs()
    assert submit(panel, url(mill.project), {"rpn3_threshold": "0"}).status_code == 302
    change = Change.objects.first()
    assert (change.actor, change.after) == (specialist, {"rpn3_threshold": 0})
    run_jobs()
    assert Result.objects.get().counts["act_now"] == 0
    assert not LogEntry.objects.exists()


def test_saving_untouched_pages_changes_nothing(mill, panel):
    row = mill.failure_mode("46")
    FailureMode.objects.filter(pk=row.pk).update(notes="two\nlines")
    entries = Change.objects.count()
    for record in (mill.project, row, mill.action("46"), mill.seat(mill.employer)):
        assert submit(panel, url(record), {}).status_code == 302
    assert Change.objects.count() == entries


@pytest.mark.parametrize(
    ("changes", "place"),
    [
        ({"rpn1_threshold": "nan"}, "rpn1_threshold"),
        ({"rpn1_threshold": "1e9"}, "rpn1_threshold"),
        ({"name": "a\x00"}, "name"),
        ({"address": "a" * 5001}, "address"),
        ({"assessed_on": "2030-01-01", "valid_until": "2029-01-01"}, "__all__"),
    ],
)
def test_bad_input_is_refused_beside_its_field(team, panel, changes, place):
    assert place in errors(submit(panel, url(team.project), changes))
    assert not Change.objects.exists()


def test_a_services_refusal_keeps_what_was_typed(team, panel):
    page = submit(panel, url(team.failure_modes[0]), {"ref": "2", "cause": "Worn seal"})
    assert errors(page) == {"ref": ["Another failure mode has the number 2."]}
    assert "Worn seal" in page.text
    assert not FailureMode.objects.filter(cause="Worn seal").exists()


def test_two_editors_do_not_overwrite_each_other(team, panel):
    row = team.failure_modes[0]
    opened = panel.get(url(row))
    update_failure_mode(team.facilitator, team.project.pk, row.pk, effect="Cuts", cause="Theirs")

    warned = submit(panel, url(row), {"cause": "Mine"}, opened=opened)
    assert "Theirs" in errors(warned)["cause"][0]
    assert submit(panel, url(row), {}, opened=warned).status_code == 302
    row.refresh_from_db()
    assert (row.effect, row.cause) == ("Cuts", "Mine")


def test_a_failure_mode_and_its_action_are_added_followed_and_deleted(team, panel):
    submit(panel, url(FailureMode, "add"), {"project": team.project.pk, "name": "Slip"})
    row = team.project.failure_modes.get(ref="4", name="Slip")
    address = f"{url(Action, 'add')}?failure_mode={row.pk}"
    stranger = make_team().project.members.first()
    assert "owner" in errors(submit(panel, address, {"text": "Mat", "owner": stranger.pk}))
    submit(panel, address, {"text": "Mat", "owner": team.seat(team.member).pk})
    [action] = listed(panel, Action, failure_mode=row.pk)

    assert errors(submit(panel, url(action), {"status": "dropped"}))
    act(panel, "mark_done", action)
    action.refresh_from_db()
    assert (action.status, action.rerating) == ("done", "open")

    rate(team.seat(team.member), row, 1, 2, 3)
    panel.post(url(row, "delete"), {"post": "yes"})
    assert row not in listed(panel, FailureMode)
    assert Rating.objects.filter(failure_mode=row).exists()


def test_a_project_gets_a_new_facilitator(team, panel):
    old = team.seat(team.facilitator)
    assert "role" in errors(submit(panel, url(old), {"role": "member"}))
    seat = {"project": team.project.pk, "user": team.outsider.pk, "role": "facilitator"}
    submit(panel, url(Member, "add"), seat | {"name": "New lead"})
    assert submit(panel, url(old), {"role": "viewer"}).status_code == 302
    assert team.seat(team.outsider).role == "facilitator"
    assert not team.seat(team.facilitator).rates


def test_a_member_who_has_rated_stays(team, panel):
    seat = team.seat(team.member)
    rate(seat, team.failure_modes[0], 1, 2, 3)
    assert panel.post(url(seat, "delete"), {"post": "yes"}).status_code == 409
    act(panel, "end_access", seat)
    assert Rating.objects.get().member.user is None


def test_a_closed_project_is_read_only(team, panel):
    row, seat = team.failure_modes[0], team.seat(team.member)
    set_stage(team.project, "closed")
    for record in (team.project, row):
        assert "Start a new revision" in panel.get(url(record)).text
        assert panel.post(url(record), {"name": "Other"}).status_code == 403
    assert panel.post(url(row, "delete"), {"post": "yes"}).status_code == 403
    assert errors(submit(panel, url(seat), {"name": "Other"}))
    assert errors(submit(panel, url(FailureMode, "add"), {"project": row.project_id, "name": "x"}))
    assert not Change.objects.exists()


def test_follow_up_leaves_an_approved_revision_as_it_was(mill, panel):
    revision = mill.approve()
    frozen = list(Revision.objects.values())
    submit(panel, url(mill.action("46")), {"notes": "Tank ordered"})
    assert actions.update_action(mill.facilitator, mill.pk, mill.action("46").pk).notes
    assert list(Revision.objects.values()) == frozen
    assert "The employer" in panel.get(url(revision)).text


def test_recalculating_replaces_the_result_and_keeps_the_version(mill, panel, run_jobs):
    run_jobs()
    Result.objects.update(counts={})
    version = Project.objects.get().version
    act(panel, "recalculate", mill.project)
    assert Job.objects.filter(status="queued").count() == 1
    run_jobs()
    result = Result.objects.get()
    assert result.counts["act_now"] == 21
    assert result.version == Project.objects.get().version == version


def test_projects_are_copied_archived_and_exported(mill, panel):
    act(panel, "copy", mill.project)
    bare = Project.objects.latest("pk")
    act(panel, "copy_with_ratings", mill.project)
    full = Project.objects.latest("pk")
    assert [Rating.objects.filter(member__project=x).count() for x in (bare, full)] == [0, 150]

    act(panel, "archive", bare, full)
    act(panel, "restore", full)
    assert listed(panel, Project, archived__exact=1) == [bare]

    assert len(act(panel, "export", bare).json()["failure_modes"]) == 50
    archive = ZipFile(BytesIO(act(panel, "export", bare, full).content))
    assert [json.loads(archive.read(x))["name"] for x in archive.namelist()] == [bare.name] * 2
    set_stage(bare, "rating")
    assert "Content-Disposition" not in act(panel, "export", bare, full)


@pytest.mark.parametrize("junk", ["x", "\x00", "9" * 40])
def test_junk_in_every_field_is_refused_or_stored_but_breaks_no_page(
    team, client_of, administrator, junk
):
    root, row = client_of(administrator), team.failure_modes[0]
    records = [
        *(team.project, team.seat(team.member), row, team.member),
        Action.objects.create(failure_mode=row, text="Guard"),
        *(model.objects.create(name="Fitter") for model in (Profile, SavedExpert)),
        *(model.objects.first() for model in (Hazard, Question, ActionCriterion)),
    ]
    addable = (Member, FailureMode, Scale, Profile, ActionCriterion)
    for address in [*map(url, records), *(url(model, "add") for model in addable)]:
        values = dict.fromkeys(controls(root.get(address)), junk)
        assert root.post(address, values).status_code in (200, 302), address
    ticked = {"action": "archive", "index": 0, "_selected_action": junk}
    assert root.post(url(Project), ticked).status_code == 400
    assert root.get(url(Change)).status_code == 200
