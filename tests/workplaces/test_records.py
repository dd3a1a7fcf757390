"""A project takes its record from its workplace, and an approved one keeps what it froze."""

from datetime import date

import pytest

from apps.approvals import selectors as approvals
from apps.approvals.history.selectors import list_changes
from apps.approvals.history.wording import describe
from apps.approvals.services import approve, reopen, update_record
from apps.core.errors import Conflict, Forbidden, Invalid, NotFound
from apps.core.models import Image
from apps.exchange.reading import read_whole_study
from apps.exchange.selectors import export_study
from apps.exchange.services import copy_project, import_study
from apps.exchange.writing import as_json
from apps.projects.jobs import forget_photos
from apps.workplaces.services.people import add_person
from apps.workplaces.services.projects import link_project, start_project, workplace_from_project
from apps.workplaces.services.workplaces import (
    create_workplace,
    delete_workplace,
    set_logo,
    update_workplace,
)
from tests.factories import make_user, photo_bytes, rate, set_stage


def close(team):
    set_stage(team.project, "discussion")
    team.project.members.filter(user=team.facilitator).update(approver=True)
    for row in team.failure_modes:
        rate(team.seat(team.facilitator), row, 1, 1, 1)
    approve(team.facilitator, team.project.pk)


def fresh(team):
    team.project.refresh_from_db()
    return team.project


def test_an_open_project_follows_a_manager_who_is_not_in_its_team(team, workplace):
    manager = make_user(name="Can Demir")
    add_person(team.facilitator, workplace.pk, username=manager.username, manages=True)
    assert team.project.valid_until == date(2028, 3, 1)
    update_workplace(manager, workplace.pk, name="Örnek A.Ş.", hazard_class="very_hazardous")
    assert (fresh(team).workplace, team.project.valid_until) == ("Örnek A.Ş.", date(2026, 3, 1))
    assert [person["role"] for person in team.project.people] == ["employer", "specialist"]
    entries = describe(team.project, list_changes(team.viewer, team.project.pk))
    assert entries[0].who == "Can Demir"
    assert any(each.after.startswith("Employer: Ada Kaya; ") for each in entries[1].differences)


def test_a_typed_validity_date_stays_and_the_workplaces_fields_are_refused(team, workplace):
    user, pk = team.facilitator, team.project.pk
    update_record(user, pk, valid_until=date(2025, 1, 1), address="Sanayi Caddesi 1")
    update_workplace(user, workplace.pk, hazard_class="less_hazardous")
    assert fresh(team).valid_until == date(2025, 1, 1)
    with pytest.raises(Conflict) as refusal:
        update_record(user, pk, address="Elsewhere")
    assert refusal.value.place == "address"
    link_project(user, pk, None)
    assert update_record(user, pk, address="Elsewhere").activity_code == "25.62"


def test_a_revision_keeps_what_it_froze_and_the_next_catches_up(team, workplace):
    user, pk = team.facilitator, team.project.pk
    first = set_logo(user, workplace.pk, photo_bytes()).logo_id
    close(team)
    second = set_logo(user, workplace.pk, photo_bytes(colour="teal")).logo_id
    update_workplace(user, workplace.pk, activity_code="24.10", hazard_class="very_hazardous")
    add_person(user, workplace.pk, name="Dr Su", role="physician")
    forget_photos(None)
    assert (fresh(team).activity_code, team.project.logo_id) == ("25.62", first)

    reopen(user, pk, reason="accident")
    assert (fresh(team).logo_id, team.project.valid_until) == (second, date(2026, 3, 1))
    frozen = approvals.get_snapshot(user, pk, 1).head.record
    assert (frozen.activity_code, frozen.logo.sha256, len(frozen.people)) == ("25.62", first, 2)
    set_logo(user, workplace.pk, photo_bytes(colour="red"))
    forget_photos(None)
    assert set(Image.objects.values_list("pk", flat=True)) == {first, fresh(team).logo_id}

    study = as_json(read_whole_study(team.project))
    imported = import_study(user, study)
    assert (study["version"], imported.belongs_to) == (2, None)
    again = as_json(read_whole_study(imported))
    assert (again["record"], again["images"]) == (study["record"], study["images"])
    del study["images"][first]
    with pytest.raises(Invalid) as refusal:
        import_study(user, study)
    assert refusal.value.place == "revisions[0].study.record.logo.sha256"


def test_deleting_a_workplace_leaves_a_record_from_which_it_can_be_made_again(team, workplace):
    user = team.facilitator
    logo = set_logo(user, workplace.pk, photo_bytes()).logo_id
    before = as_json(read_whole_study(fresh(team)))["record"]
    delete_workplace(user, workplace.pk)
    assert fresh(team).belongs_to is None
    made = workplace_from_project(user, team.project.pk)
    assert (made.logo_id, made.department_names) == (logo, ["Pressing", "Yard"])
    assert as_json(read_whole_study(fresh(team)))["record"] == before
    assert [person.user for person in made.people.all()] == [user, None]
    with pytest.raises(Conflict):
        workplace_from_project(user, team.project.pk)


def test_departments_that_a_record_runs_together_are_told_apart(team):
    update_record(team.facilitator, team.project.pk, departments="Pressing, yard; Hall 2,5, Yard")
    made = workplace_from_project(team.facilitator, team.project.pk)
    assert (made.name, made.department_names) == ("Press shop", ["Pressing", "yard", "Hall 2,5"])


def test_linking_takes_a_facilitator_who_manages_the_workplace(team, workplace):
    other = create_workplace(team.member, name="Another")
    with pytest.raises(Forbidden):
        link_project(team.member, team.project.pk, other.pk)
    with pytest.raises(NotFound):
        link_project(team.facilitator, team.project.pk, other.pk)
    add_person(team.member, other.pk, username=team.facilitator.username)
    with pytest.raises(Forbidden):
        link_project(team.facilitator, team.project.pk, other.pk)


def test_a_copy_joins_the_workplace_of_someone_who_manages_it(team, workplace):
    close(team)
    update_workplace(team.facilitator, workplace.pk, address="New street")
    copy = copy_project(team.facilitator, team.project.pk, "Next year")
    assert (copy.belongs_to, copy.address) == (workplace, "New street")
    team.project.members.filter(user=team.member).update(role="facilitator")
    copy = copy_project(team.member, team.project.pk, "Mine")
    assert (copy.belongs_to, copy.address) == (None, "Sanayi Caddesi 1")


def test_belonging_to_a_workplace_needs_version_2_only_for_people_outside_the_team(db):
    user = make_user(name="Can Demir")
    workplace = create_workplace(user, name="Örnek Metal", address="Sanayi Caddesi 1")
    project = start_project(user, workplace.pk, name="Yard")
    study = export_study(user, project.pk)
    assert study["version"] == 1
    assert [person["name"] for person in import_study(user, study).people] == ["Can Demir"]
    add_person(user, workplace.pk, name="Ada Kaya", role="specialist")
    assert export_study(user, project.pk)["version"] == 2
