import pytest
from django.contrib import admin
from django.contrib.auth.models import Group
from django.test import Client

from apps.accounts.models import User
from apps.backoffice import services
from apps.backoffice.roles import SPECIALIST_RIGHTS, SPECIALISTS
from apps.core.errors import Forbidden
from apps.core.models import Change
from apps.projects.models import FailureMode, Project, Rating, Revision
from apps.results.selectors import get_result
from apps.reuse.templates import save_template
from tests.backoffice.tools import act, errors, listed, submit, url
from tests.factories import make_user, rate

MODELS = list(admin.site._registry)


def test_the_group_holds_exactly_the_listed_rights(db):
    rights = Group.objects.get(name=SPECIALISTS).permissions
    assert rights.count() == sum(map(len, SPECIALIST_RIGHTS.values()))
    assert {model._meta.label_lower for model in MODELS} == set(SPECIALIST_RIGHTS)


def test_only_specialists_and_administrators_get_in(team, client_of, panel, administrator):
    shut_out = [client_of(team.facilitator), client_of(make_user(is_staff=True))]
    root = client_of(administrator)
    for address in ["/admin/", *map(url, MODELS)]:
        assert Client().get(address).url.startswith("/accounts/login/")
        assert [client.get(address).status_code for client in shut_out] == [403, 403]
        assert [client.get(address).status_code for client in (panel, root)] == [200, 200]


def test_overseeing_ends_at_the_panels_door(team, panel):
    assert panel.get(url(team.project)).status_code == 200
    assert panel.get(team.project.get_absolute_url()).status_code == 404
    act(panel, "join", team.project)
    assert panel.get(team.project.get_absolute_url()).status_code == 200


def test_a_specialist_can_change_no_account(panel, specialist, administrator, team):
    before = list(User.objects.values())
    wish = {"username": "x", "email": "me@example.com", "role": "administrator", "is_active": "on"}
    assert panel.post(url(User, "add"), wish).status_code == 403
    for account in (specialist, administrator, team.member):
        page = panel.get(url(account))
        assert page.status_code == 200
        assert account.password not in page.text
        assert panel.post(url(account), wish).status_code == 403
        assert panel.post(url(account, "delete"), {"post": "yes"}).status_code == 403
        for action in ("password_links", "deactivate", "delete_selected"):
            assert "/accounts/reset/" not in act(panel, action, account).text
        with pytest.raises(Forbidden):
            services.issue_password_link(specialist, account.pk)
    assert panel.get("/admin/auth/group/").status_code == 404
    assert list(User.objects.values()) == before


@pytest.mark.parametrize(
    ("model", "lookup"),
    [
        (User, "password__startswith"),
        (FailureMode, "ratings__severity"),
        (Revision, "frozen_study__contains"),
        (Change, "after__severity"),
    ],
)
def test_an_address_cannot_filter_by_what_no_page_shows(panel, model, lookup):
    assert panel.get(url(model), {lookup: "9"}).status_code == 400


def test_an_administrator_makes_a_facilitators_account(client_of, administrator):
    root = client_of(administrator)
    page = submit(root, url(User, "add"), {"name": "Line lead", "username": "lead"})
    [(account, link)] = page.context["links"]
    assert (account.is_active, account.is_staff, account.has_usable_password()) == (
        True,
        False,
        False,
    )

    theirs = Client()
    password = dict.fromkeys(["new_password1", "new_password2"], "warp-and-weft-77")
    theirs.post(theirs.get(link).url, password)
    assert theirs.get("/accounts/profile/").context["user"] == account
    assert link.split("/")[-2] not in str(list(Change.objects.values()))
    assert "username" in errors(submit(root, url(User, "add"), {"username": "LEAD"}))


def test_the_role_opens_and_shuts_the_panel(client_of, administrator):
    root, account = client_of(administrator), make_user()
    theirs = client_of(account)
    for role, panel_status, status_page in [
        ("specialist", 200, 403),
        ("administrator", 200, 200),
        ("ordinary", 403, 403),
    ]:
        assert submit(root, url(account), {"role": role}).status_code == 302
        assert theirs.get("/admin/").status_code == panel_status
        assert theirs.get("/status/").status_code == status_page
    assert "<del>Administrator</del> <ins>Ordinary account</ins>" in root.get(url(Change)).text


def test_account_history_is_for_administrators(panel, administrator):
    services.save_account(administrator, None, username="new")
    assert listed(panel, Change) == []


def test_a_templates_history_is_in_the_panel(panel, team):
    template = save_template(team.facilitator, team.project.pk, "Presses")
    assert "Presses" in panel.get(url(template, "history"), follow=True).text
    assert [entry.subject for entry in listed(panel, Change, area="library")] == ["reuse.template"]


def test_an_administrator_cannot_lock_themselves_out(client_of, administrator):
    root = client_of(administrator)
    for change in ({"role": "specialist"}, {"is_active": False}):
        assert "lock yourself out" in str(errors(submit(root, url(administrator), change)))
    assert root.post(url(administrator, "delete"), {"post": "yes"}).status_code == 409
    assert User.objects.filter(is_superuser=True, is_active=True).exists()


@pytest.mark.parametrize("how", ["delete", "deactivate"])
def test_a_leaver_keeps_their_ratings(mill, client_of, administrator, how):
    root, leaver = client_of(administrator), mill.raters[0]
    theirs = client_of(leaver)
    mill.finish_and_rate(mill.action("46"))
    ratings = list(Rating.objects.values())
    scores = get_result(mill.facilitator, mill.pk, fresh=True)["failure_modes"]
    if how == "delete":
        assert "keep counting" in root.get(url(leaver, "delete")).text
        root.post(url(leaver, "delete"), {"post": "yes"})
    else:
        act(root, "deactivate", leaver)
    act(root, "recalculate", mill.project)

    assert not User.objects.filter(pk=leaver.pk, is_active=True).exists()
    assert theirs.get(mill.project.get_absolute_url()).status_code == 302
    assert list(Rating.objects.values()) == ratings
    assert get_result(mill.facilitator, mill.pk, fresh=True)["failure_modes"] == scores


def test_a_deleted_accounts_answers_do_not_pass_to_whoever_takes_the_seat(
    team, client_of, administrator
):
    seat = team.seat(team.member)
    rating = rate(seat, team.failure_modes[0], 2, 3, 4)
    client_of(administrator).post(url(team.member, "delete"), {"post": "yes"})
    seat.refresh_from_db()
    assert (seat.user, seat.held_seat_at(rating.saved_at)) == (None, False)


def test_nobody_changes_the_records(mill, client_of, administrator):
    root = client_of(administrator)
    revision = Revision.objects.create(project=mill.project, number=7)
    for row in (revision, Change.objects.first()):
        assert root.get(url(row)).status_code == 200
        for address in (url(row), url(row, "delete"), url(type(row), "add")):
            assert root.post(address, {"post": "yes", "note": "x"}).status_code == 403
    assert root.post(url(mill.project, "delete"), {"post": "yes"}).status_code == 403
    assert Project.objects.count() == 1
