import pytest

from apps.core.errors import Conflict, Forbidden, Invalid, NotFound
from apps.projects.access import access_to
from apps.workplaces.access import access_to_workplace, visible_workplaces
from apps.workplaces.services.people import add_person, remove_person, update_person
from apps.workplaces.services.workplaces import delete_workplace, update_workplace
from tests.factories import make_user


def test_only_its_own_people_see_a_workplace_and_it_opens_no_project(team, workplace):
    for stranger in (team.member, make_user(is_superuser=True)):
        assert not visible_workplaces(stranger)
        with pytest.raises(NotFound):
            access_to_workplace(stranger, workplace.pk)
    assert not access_to_workplace(team.outsider, workplace.pk).projects
    with pytest.raises(NotFound):
        access_to(team.outsider, team.project.pk)


def test_someone_who_does_not_manage_can_only_leave(team, workplace):
    manager, employer = workplace.people.all()
    for attempt in (
        lambda: update_workplace(team.outsider, workplace.pk, name="Mine"),
        lambda: update_person(team.outsider, workplace.pk, employer.pk, manages=True),
        lambda: add_person(team.outsider, workplace.pk, username="nobody"),
        lambda: remove_person(team.outsider, workplace.pk, manager.pk),
        lambda: delete_workplace(team.outsider, workplace.pk),
    ):
        with pytest.raises(Forbidden):
            attempt()
    remove_person(team.outsider, workplace.pk, employer.pk)
    team.project.refresh_from_db()
    assert [person["role"] for person in team.project.people] == ["specialist"]
    assert not visible_workplaces(team.outsider)


def test_the_last_manager_stays(team, workplace):
    user, (manager, employer) = team.facilitator, workplace.people.all()
    for values in ({"manages": False}, {"username": ""}):
        with pytest.raises(Conflict):
            update_person(user, workplace.pk, manager.pk, **values)
    with pytest.raises(Conflict):
        remove_person(user, workplace.pk, manager.pk)
    update_person(user, workplace.pk, employer.pk, manages=True)
    left = update_person(team.outsider, workplace.pk, manager.pk, username="")
    assert (left.user, left.manages, left.role) == (None, False, "specialist")


@pytest.mark.parametrize(
    ("values", "place"),
    [
        ({"username": "nobody"}, "username"),
        ({"name": " "}, "name"),
        ({"name": "Su", "role": "king"}, "role"),
        ({"name": "Su", "manages": True}, "manages"),
    ],
)
def test_a_person_that_cannot_be_is_refused(team, workplace, values, place):
    with pytest.raises(Invalid) as refusal:
        add_person(team.facilitator, workplace.pk, **values)
    assert refusal.value.place == place
