import pytest

from apps.actions.models import Action
from apps.actions.services import update_action
from apps.library.models import ActionCriterion, Hazard, Profile, Scale
from apps.projects.models import Member
from tests.actions.tools import add
from tests.backoffice.test_library import add_scale
from tests.backoffice.tools import errors, submit, url
from tests.forms import form_in, open_form


@pytest.mark.parametrize(
    ("model", "first", "second"),
    [
        (Hazard, "cause", "effect"),
        (ActionCriterion, "name", "question"),
        (Profile, "title", "certificate_number"),
        (Member, "title", "certificate_number"),
        (Action, "notes", "precaution"),
    ],
)
def test_two_specialists_undo_nothing_of_each_others(team, panel, model, first, second):
    add(team)
    Profile.objects.create(name="Ayşe")
    row = model.objects.first()
    opened = panel.get(url(row))
    submit(panel, url(row), {first: "Theirs"})
    assert list(errors(submit(panel, url(row), {first: "Mine"}, opened=opened))) == [first]
    assert submit(panel, url(row), {second: "Mine"}, opened=opened).status_code == 302
    row.refresh_from_db()
    assert (getattr(row, first), getattr(row, second)) == ("Theirs", "Mine")


def top_value():
    return Scale.objects.get().levels.last().value


def test_an_older_page_of_a_scale_keeps_the_newer_levels(panel):
    add_scale(panel)
    form = open_form(panel, url(Scale.objects.get()), "name")
    submit(panel, form.address, {"levels-4-value": "10"})
    again = form_in(form.send({"name": ""}), "name")
    assert again.send({"name": "Renamed"}).status_code == 302
    assert (Scale.objects.get().name, top_value()) == ("Renamed", 10)


@pytest.mark.parametrize(("whose", "value"), [("yours", 20), ("theirs", 10)])
def test_two_changes_to_a_scales_levels_clash(panel, whose, value):
    add_scale(panel)
    form = open_form(panel, url(Scale.objects.get()), "name")
    submit(panel, form.address, {"levels-4-value": "10"})
    again = form_in(form.send({"levels-4-value": "20"}), "name")
    assert top_value() == 10
    assert again.send(again.keeping("all_levels", whose)).status_code == 302
    assert top_value() == value


def test_an_older_list_neither_revives_nor_deletes_a_changed_action(team, panel):
    changed, same = add(team), add(team, text="Train everyone")
    listing = open_form(panel, url(Action), "Mark as done")
    deletion = open_form(panel, url(changed, "delete"), "Delete")
    update_action(team.facilitator, team.project.pk, changed.pk, status="verified")
    listing.send({"_selected_action": [changed.pk, same.pk]}, press="Mark as done")
    assert deletion.send(press="Delete").status_code == 409
    assert [action.status for action in Action.objects.all()] == ["verified", "done"]


def test_reloading_a_password_link_makes_no_other(team, administrator, client_of):
    form = open_form(client_of(administrator), url(type(administrator)), "Make a password link")
    ticked = {"_selected_action": team.member.pk}
    ((_account, link),) = form.send(ticked, press="Make a password link").context["links"]
    assert form.send(ticked, press="Make a password link").status_code == 302
    assert client_of(team.outsider).get(link, follow=True).context["validlink"]
