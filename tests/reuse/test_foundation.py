import json
from importlib import import_module
from types import SimpleNamespace

import pytest
from django.apps import apps
from django.db import connection
from django.urls import reverse

from apps.actions import services as actions
from apps.actions.models import Action
from apps.approvals.history.selectors import list_changes
from apps.approvals.history.wording import describe
from apps.core.errors import Conflict, Invalid, NotFound
from apps.exchange.selectors import export_study
from apps.exchange.services import copy_project, import_study
from apps.projects.models import FailureMode, Project, Rating
from apps.projects.services import worksheet
from apps.reuse import templates
from apps.reuse.foundations import selectors, services
from apps.reuse.models import Foundation
from apps.structure import services as structure
from tests.factories import make_member, make_user, rate, set_stage
from tests.reuse.foundation_sides import Side, approved_foundation
from tests.structured_study import structured_study

pytestmark = pytest.mark.django_db


def founded(study):
    base = approved_foundation(study, user := make_user())
    base.edit("5", name="Only a draft")
    child = Side(user, services.start_from_revision(*base.by, 1, "Customer B"))
    base.edit("5", name="Wrong label")
    return base, child


@pytest.fixture
def pair():
    return founded(structured_study())


@pytest.fixture
def flat():
    study = structured_study()
    del study["structure"]
    links = ("failure", "work_element", "work_function")
    rows = [{k: v for k, v in row.items() if k not in links} for row in study["failure_modes"]]
    return founded(study | {"failure_modes": rows})


def test_a_project_starts_as_the_revision_was_without_team_ratings_or_header(pair):
    base, child = pair
    assert child.shape() == base.shape()
    project = child.project
    assert (project.risk_model, project.rating_scale) == ("action_priority", "ten_point")
    assert (project.customer, project.fmea_number, project.members.count()) == ("", "", 1)
    assert not Rating.objects.filter(failure_mode__project=project).exists()
    assert not project.revisions.exists()
    assert child.differences() == []
    with pytest.raises(NotFound):
        services.start_from_revision(*base.by, 2, "A draft is no foundation")


def test_a_row_is_followed_through_renumbering_and_a_reused_number(flat):
    base, child = flat
    base.edit("3", ref="30", name="Askew")
    base.remove("4")
    base.approve()
    worksheet.add_failure_mode(*base.by, ref="4", name="Cracked")
    worksheet.add_failure_modes(*base.by, [{"ref": "3", "name": "Dented"}], before_id=base["2"])
    base.approve()
    assert child.summary() == [
        ("added", "Dented"),
        ("changed", "3 · Tilted · Laid in by hand"),
        ("added", "Cracked"),
        ("removed", "4 · Leaks · Seal left out"),
    ]
    assert child.column("name")[2] == "Tilted"
    assert child.take_all() == services.Outcome(taken=4, declined=0, waiting=0)
    assert child.column("ref") == ["1", "6", "2", "3", "5", "7"]
    assert child.shape() == base.shape()


def test_taking_everything_follows_a_reworked_structure(pair):
    base, child = pair
    step = structure.add(*base.by, "element", base["line"], before_id=base["op20"], name="Wash")
    structure.add_symbol(*base.by, "▲", "Legal")
    clean = structure.add(*base.by, "function", step.pk, text="Clean", symbol="▲")
    structure.add(*base.by, "failure", clean.pk, name="Oily")
    structure.add(*base.by, "control_line", clean.pk, method="Wipe test")
    structure.move(*base.by, "failure", base["leak"], clean.pk)
    structure.delete(*base.by, "element", base["op20"])
    structure.move(*base.by, "failure", base["tilted"], base["seat"], before_id=base["shallow"])
    structure.move(*base.by, "chain", base["5"], base["tilted"])
    structure.update(*base.by, "element", base["op10"], number="OP15")
    structure.set_origin(*base.by, base["2"], base["press"], base["push"])
    base.edit("1", name="Not deep enough", detection_controls="")
    actions.delete_action(*base.by, Action.objects.get(failure_mode=base["1"]).pk)
    actions.add_action(*base.by, base["2"], text="Blow out the bore")
    base.approve()
    assert child.summary().count(("changed", "Too shallow")) == 1  # not once for each chain
    assert child.take_all().waiting == 0
    assert child.shape() == base.shape()
    assert not selectors.get_standing(*child.by).is_behind


def test_an_added_row_brings_what_it_stands_under(pair):
    base, child = pair
    function = structure.add(*base.by, "function", base["op20"], text="Mark")
    structure.add(*base.by, "failure", function.pk, name="Unreadable")
    base.approve()
    row = child.differences()[-1]
    assert row.consequence == "Taking this also brings: Unreadable, Mark."
    assert services.decide(*child.by, take=[row.difference.id]).waiting == 0
    assert child.shape() == base.shape()


def test_a_declined_difference_is_quiet_until_it_changes_again(flat):
    base, child = flat
    base.edit("1", cause="Loose stop")
    base.approve()
    child.edit("1", cause="Our stop")
    rate(child.project.members.get(), FailureMode.objects.get(pk=child["1"]), 2, 3, 4)
    [seen] = child.differences()
    assert (seen.taken, seen.theirs, seen.ours) == ("Worn stop", "Loose stop", "Our stop")
    assert seen.difference.is_changed_here
    assert seen.difference.is_rated
    services.decide(*child.by, decline=child.ids())
    base.approve()
    assert (child.differences(), len(child.differences(declined=True))) == ([], 1)
    history = describe(child.project, list_changes(*child.by))
    assert "Differences declined" in str(history)
    assert "Loose" not in json.dumps(export_study(*child.by)) + str(history)
    base.edit("1", cause="Broken stop")
    base.approve()
    assert [each.theirs for each in child.differences()] == ["Broken stop"]
    assert child.column("cause")[0] == "Our stop"


def test_a_removal_says_what_goes_with_it_and_can_be_undone(pair):
    base, child = pair
    structure.delete(*base.by, "function", base["seat"])
    rate(base.project.members.get(key="A"), FailureMode.objects.get(pk=base["4"]), 2, 3, 4)
    base.approve()
    unrated = child.ids()
    rate(child.project.members.get(), FailureMode.objects.get(pk=child["1"]), 2, 3, 4)
    with pytest.raises(Conflict, match="changed since you looked"):
        services.decide(*child.by, take=unrated)
    removal, _rating = child.differences()
    assert "2 failure modes, 3 causes, 1 rating, 1 action" in removal.consequence
    before = child.shape()
    child.take_all()
    assert child.column("ref") == ["4", "5"]
    with pytest.raises(Conflict):
        services.decide(*child.by, take=[removal.difference.id])
    [taken] = selectors.removals(Foundation.objects.get())
    for _twice in range(2):
        services.undo_removal(*child.by, taken.id)
    assert (child.shape(), child.differences()) == (before, [])


def test_a_changed_rating_is_only_shown_and_not_while_blind(flat):
    base, child = flat
    Rating.objects.filter(failure_mode=base["1"]).update(severity=10)
    base.approve()
    [seen] = child.differences()
    assert (seen.change, "S 8" in seen.taken, "S 10" in seen.theirs) == ("rating", True, True)
    Project.objects.filter(pk=base.project.pk).update(stage="rating")
    assert child.differences() == []
    services.decide(*child.by)
    Project.objects.filter(pk=base.project.pk).update(stage="discussion")
    assert selectors.get_standing(*child.by).is_behind
    assert child.take_all() == services.Outcome(taken=0, declined=0, waiting=0)
    assert not Rating.objects.filter(failure_mode__project=child.project).exists()


def test_only_who_opens_both_sees_anything_and_a_closed_project_stays(flat, client):
    base, child = flat
    base.edit("1", cause="A secret")
    base.approve()
    other = make_member(child.project, make_user(), role="facilitator").user
    pages = [child.project.get_absolute_url(), reverse("reuse:foundation", args=[child.project.pk])]
    for user, sees in ((child.user, True), (other, False)):
        client.force_login(user)
        text = "".join(client.get(page).text for page in pages)
        assert [each in text for each in ("newer revision", "A secret", "Pump housing")] == [
            sees
        ] * 3
    with pytest.raises(Conflict, match="not among"):
        services.decide(other, child.project.pk, take=child.ids())
    with pytest.raises(Invalid):
        services.attach(other, child.project.pk, base.project.pk)
    set_stage(child.project, "closed")
    with pytest.raises(Conflict, match="closed"):
        child.take_all()
    set_stage(child.project, "setup")
    client.force_login(child.user)
    form = {"take": "shown", "shown": child.ids()}
    client.post(reverse("reuse:decide", args=[child.project.pk]), form)
    assert child.column("cause")[0] == "A secret"


def test_an_anonymous_foundation_tells_only_the_teams_values():
    base, child = founded(structured_study() | {"anonymous": True})
    Rating.objects.filter(failure_mode__failure=base["shallow"]).update(severity=7)
    base.approve()
    seen = child.differences()
    assert [(each.change, "S 7" in each.theirs) for each in seen] == [("rating", True)] * 2
    assert "Ayla" not in json.dumps(export_study(*child.by)) + str([each.theirs for each in seen])


def test_sources_and_decisions_travel_but_the_link_does_not(pair):
    base, child = pair
    base.edit("1", ref="10", cause="Loose stop")
    base.approve()
    services.decide(*child.by, decline=child.ids())
    base.edit("2", ref="1", cause="Dirt")
    base.approve()
    copy = Side(child.user, copy_project(*child.by, "Copy"))
    assert copy.summary() == child.summary() == [("changed", "2 · Too shallow · Chips in the bore")]

    file, stranger = export_study(*child.by), make_user()
    twin = Side(stranger, import_study(stranger, file))
    assert export_study(*twin.by)["foundation"] == file["foundation"]
    assert Foundation.objects.get(project=twin.project).origin is None
    services.attach(*twin.by, import_study(stranger, export_study(*base.by)).pk)
    assert twin.summary() == child.summary()
    assert len(twin.differences(declined=True)) == 1

    file["foundation"]["sources"][1]["node"] = "nowhere"
    with pytest.raises(Invalid, match=r"foundation.sources\[1\].node"):
        import_study(stranger, file)


def test_a_copy_for_another_client_has_the_structure_and_no_link(pair):
    _base, child = pair
    clean = Side(child.user, templates.copy_for_next_client(*child.by, "Next"))
    assert clean.shape() == child.shape()
    assert not Foundation.objects.filter(project=clean.project).exists()


def test_an_upgrade_knows_rows_by_their_approved_numbers(flat):
    base, _child = flat
    base.edit("1", ref="10")
    worksheet.add_failure_mode(*base.by, ref="1", name="New")
    FailureMode.with_deleted.update(identity="")
    step = import_module("apps.projects.migrations.0015_fix_identities")
    step.fix_identities(apps, SimpleNamespace(connection=connection))
    assert base.column("identity") == ["1:1", "1:2", "1:3", "1:4", "1:5", ""]
