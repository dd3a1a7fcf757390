import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from django.urls import reverse

from apps.actions import services
from apps.actions.models import Action
from apps.core.models import Image
from apps.projects.services.worksheet import delete_failure_mode
from tests import factories
from tests.actions.tools import add, in_days
from tests.forms import form_in, open_form

CHECK = "I checked it today"


@pytest.fixture
def action(team):
    return add(team, notes="Ordered", next_check_on=in_days(0), check_every_days=30)


@pytest.fixture
def opened(team, action, client_of):
    def form(having="notes", user=team.member):
        return open_form(client_of(user), action.get_absolute_url(), having)

    return form


@pytest.fixture
def meanwhile(team, action):
    return lambda **values: services.update_action(
        team.facilitator, team.project.pk, action.pk, **values
    )


def stored(action):
    return Action.objects.get(pk=action.pk)


def photo():
    return SimpleUploadedFile("a.jpg", factories.photo_bytes())


def test_older_notes_do_not_erase_a_finding_and_both_can_be_kept(team, action, opened):
    form = opened()
    services.record_check(team.facilitator, team.project.pk, action.pk, note="Bolt loose")
    finding = stored(action).notes.splitlines()[-1]
    page = form.send({"notes": "Ordered and fitted", "photo": photo()})
    assert stored(action).notes == f"Ordered\n{finding}"
    assert "Bolt loose" in page.text
    assert "Choose it again" in page.text
    assert not Image.objects.exists()
    form_in(page, "notes").send()
    assert stored(action).notes == f"Ordered and fitted\n{finding}"
    assert stored(action).next_check_on == in_days(30)


@pytest.mark.parametrize(
    ("button", "since"),
    [
        ("Start work", {"status": "done"}),
        ("Mark as done", {"status": "verified"}),
        ("Mark as done", {"status": "dropped", "drop_reason": "Sold"}),
        ("Mark as done", {"text": "Replace the press"}),
    ],
)
def test_a_stale_button_changes_nothing_and_keeps_the_notes(
    team, action, opened, meanwhile, button, since
):
    form = opened(user=team.facilitator)
    before = meanwhile(**since)
    page = form.send({"notes": "On my way"}, press=button)
    assert (stored(action).status, stored(action).notes) == (before.status, "Ordered")
    assert f"now “{before.get_status_display()}”" in page.text
    form_in(page, "notes").send(press="Save")
    assert (stored(action).status, stored(action).notes) == (before.status, "On my way")
    assert stored(action).done_on == before.done_on


@pytest.mark.parametrize("since", ["in_progress", "done"])
def test_finishing_what_another_has_started_or_finished_is_no_clash(
    action, opened, meanwhile, since
):
    form = opened()
    meanwhile(status=since)
    assert form.send(press="Mark as done").status_code == 302
    assert (stored(action).status, stored(action).done_on) == ("done", in_days(0))


@pytest.mark.parametrize("button", [CHECK, "Save"])
def test_a_check_is_saved_with_everything_beside_it(action, opened, button):
    typed = {"note": "Still tight", "notes": "Fitted", "photo": photo(), "caption": "The guard"}
    opened().send(typed, press=button)
    first, second = stored(action).notes.splitlines()
    assert first == "Fitted"
    assert second.endswith("Still tight")
    assert action.photos.get().caption == "The guard"
    assert stored(action).next_check_on == in_days(30)


def test_a_typed_next_check_outlives_the_check(action, opened):
    opened().send({"next_check_on": in_days(3)}, press=CHECK)
    assert stored(action).next_check_on == in_days(3)


def test_a_caption_is_saved_or_refused_but_never_dropped(action, opened):
    def errors(**typed):
        return list(opened().send(typed).context["progress_form"].errors)

    assert errors(caption="The guard") == ["caption"]
    opened().send({"photo": photo()})
    opened().send({"photo": photo(), "caption": "The guard"})
    assert "caption" in errors(photo=photo(), caption="The fence", notes="Lost?")
    assert (action.photos.get().caption, stored(action).notes) == ("The guard", "Ordered")


def test_a_refused_form_stores_no_photo(action, opened, meanwhile):
    meanwhile(status="done")
    page = opened().send({"photo": photo(), "done_on": in_days(2)})
    assert "lies in the future" in page.text
    assert not Image.objects.exists()


@pytest.mark.parametrize("button", ["Drop the action", "Delete"])
def test_work_reported_since_is_not_dropped_or_deleted_unseen(
    team, action, opened, meanwhile, button
):
    form = opened("drop_reason", team.facilitator)
    meanwhile(notes="Half done")
    page = form.send({"drop_reason": "Not needed"}, press=button)
    assert (page.status_code, stored(action).status) == (409, "open")
    again = form_in(page, "drop_reason")
    assert again.values["drop_reason"] == ["Not needed"]
    assert again.send(press=button).status_code == 302
    assert not Action.objects.filter(status="open").exists()


def test_an_old_page_does_not_reveal_a_later_rating(mill, client_of):
    action = mill.action("46")
    mill.finish_and_rate(action, [(2, 2, 2)])
    form = open_form(client_of(mill.facilitator), action.get_absolute_url(), "Reveal now")
    services.reveal_rerating(mill.facilitator, mill.pk, action.pk)
    services.open_rerating(mill.facilitator, mill.pk, action.pk)
    assert "has moved on" in form.send().text
    assert stored(action).rerating == "open"


def test_two_owners_chosen_at_once_clash(team, action, client_of, meanwhile):
    address = reverse("actions:edit_action", args=[team.project.pk, action.pk])
    form = open_form(client_of(team.facilitator), address, "text")
    meanwhile(owner_name="Çelik Ltd")
    assert "Çelik Ltd" in form.send({"owner": team.seat(team.teammate).pk}).text
    assert stored(action).owner_label == "Çelik Ltd"


def test_notes_for_a_page_that_is_gone_are_handed_back(team, action, opened):
    form = opened()
    delete_failure_mode(team.facilitator, team.project.pk, action.failure_mode_id)
    page = form.send({"notes": "A long <b>report"})
    assert page.status_code == 404
    assert page.context["typed"] == ["A long <b>report"]
    assert "A long &lt;b&gt;report" in page.text
