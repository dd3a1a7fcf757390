import json

import pytest
from django.apps import apps
from django.db import connection
from django.db.models import Model
from django.test.utils import CaptureQueriesContext

from apps.core.errors import Blind
from apps.core.models import Change, Image, Job
from apps.exchange import storing
from apps.exchange.example_studies import EXAMPLES
from apps.exchange.scoring import score_study
from apps.exchange.selectors import export_study
from apps.exchange.services import import_study
from apps.exchange.studyfile.parser import parse_study
from apps.exchange.writing import to_bytes
from apps.projects.models import Comparison, Member, Project
from apps.results.selectors import get_result
from tests.exchange.test_examples import holds
from tests.factories import case, make_user, set_stage
from tests.full_study import fine_kinney_study, full_project, full_study
from tests.structured_study import structured_study
from tests.yarn_mill import AFTER_46

# What stays behind, and why. Any other model or field below Project must travel.
STAYS = {
    "projects.Invitation": "a secret of this installation",
    "projects.RoomCode": "a secret of this installation",
    "projects.JoinRequest": "goes with the room's code",
    "projects.Project.discussed_id": "tells open pages where the room is",
    "projects.Member.mark": "follows from the names",
    "projects.Member.former_guest": "accounts are this installation's",
    "projects.Member.user": "accounts are this installation's",
    "projects.Member.seated_at": "goes with the account",
    "projects.Member.seated_after_entry": "goes with the account",
    "projects.Project.sheet_version": "tells open pages of a change",
    "projects.Project.head_start_member_id": "an imported study's ratings are known already",
    "projects.Project.anonymous_since": "an imported project was always anonymous",
    "projects.Project.last_moment": "the latest of the moments that travel",
    "projects.Project.belongs_to": "workplaces are this installation's; the record travels",
    "projects.Project.example": "marks the built-in examples",
    "projects.FailureMode.position": "the order of the list",
    "projects.FailureMode.deleted_at": "deleted rows are left out",
    "projects.FailureMode.request_key": "guards against a repeated request",
    **{
        f"projects.{node}.{field}": why
        for node in ("Element", "Function", "Failure", "ControlLine")
        for field, why in (("position", "the order of the list"), ("deleted_at", "left out"))
    },
    "projects.Round.is_open": "follows from the stage",
    "projects.Revision.imported": "set by the import",
    "actions.Action.group": "named anew in each project; see test_shared_actions",
    "rating.MissedAnswer": "counts for nothing, and only its member may read it",
    "projects.FailureMode.search_name": "follows from the name",
    "projects.FailureMode.identity": "left out where the number says it; see test_foundation",
    "reuse.Foundation": "travels without its origin; see test_foundation",
    "reuse.Source": "travels with it",
    "incidents.Incident": "the workplace's; the project's link to it travels",
    "actions.LinkedIncident.review_from": "travels as whether a review is needed",
    "reuse.ProvenAction": "computed",
    "results.Result": "computed",
    "actions.Tally": "computed",
    "reminders.ReminderBasis": "computed",
    "sensitivity.Analysis": "computed",
    "reports.Report": "computed",
    "reminders.Reminder": "belongs to an account",
    "worksheets.Grouping": "an undo, which holds only while the structure is untouched",
    "worksheets.Upload": "a preview that is not yet imported",
}
BOOKKEEPING = {"id", "version", "updated_at", "saved_at", "answered_at", "device", "tap_number"}
BOOKKEEPING |= {"is_earlier", "withdrawn"}  # these matter only until the reveal


def stored_models(model=Project, path="pk", found=None):
    """Each model whose rows belong to a project, with the lookup that leads there."""
    found = {} if found is None else found
    found[model] = path
    for relation in model._meta.get_fields(include_hidden=True):
        if relation.auto_created and (relation.one_to_many or relation.one_to_one):
            child = relation.related_model
            if child not in found and child._meta.label not in STAYS and not relation.field.null:
                stored_models(child, f"{relation.field.name}__{path}", found)
    return found


def carried_fields(model):
    stays = BOOKKEEPING | ({"created_at"} if model is Project else set())
    return [
        field
        for field in model._meta.concrete_fields
        if field.name not in stays and f"{model._meta.label}.{field.name}" not in STAYS
    ]


def rows_of(project):
    rows = {
        model: list(model._base_manager.filter(**{path: project.pk}).order_by("pk"))
        for model, path in stored_models().items()
    }
    rows[Member] = [member for member in rows[Member] if member.key != "F1"]
    rows[Comparison] = [
        *Comparison.objects.filter(expert__project=project),
        *Comparison.objects.filter(member__project=project),
    ]
    return rows


def contents(project):
    """Every carried value, with a related row's name in place of its id."""

    def value(row, field):
        value = getattr(row, field.name)
        if field.name.startswith("frozen_"):
            return json.loads(value)
        return str(value) if isinstance(value, Model) else value

    return {
        model._meta.label: sorted(
            ({field.name: value(row, field) for field in carried_fields(model)} for row in rows),
            key=repr,
        )
        for model, rows in rows_of(project).items()
    }


@pytest.fixture
def user(db):
    return make_user()


@pytest.fixture
def project(user):
    project = full_project(user)
    Project.objects.filter(pk=project.pk).update(anonymous=True, archived=True)
    return Project.objects.get(pk=project.pk)


def test_every_model_that_points_into_a_project_travels_or_says_why_not(project):
    inside = rows_of(project).keys()
    pointing = {
        model._meta.label
        for model in apps.get_models(include_auto_created=True)
        if model not in inside and any(f.related_model in inside for f in model._meta.fields)
    }
    assert pointing <= STAYS.keys()


def test_the_full_studies_leave_no_stored_field_at_its_default(user, project):
    """A new field fails here until a full study fills it, or STAYS says why not."""
    others = rows_of(import_study(user, fine_kinney_study()))
    for model, rows in rows_of(import_study(user, structured_study())).items():
        others[model] += rows
    unused = [
        f"{model._meta.label}.{field.name}"
        for model, rows in rows_of(project).items()
        for field in carried_fields(model)
        if all(field.value_from_object(row) == field.get_default() for row in rows + others[model])
    ]
    assert unused == []


def test_every_stored_field_survives_export_and_import(user, project):
    user.is_superuser = user.is_overseeing = True  # nobody else exports an anonymous project
    file = to_bytes(export_study(user, project.pk))
    assert parse_study(file).warnings == []
    twin = import_study(user, file)
    assert contents(twin) == contents(project)
    assert to_bytes(export_study(user, twin.pk)) == file
    assert [revision.imported for revision in twin.revisions.all()] == [True, True]


@pytest.mark.parametrize("study", [full_study, structured_study, fine_kinney_study])
def test_a_full_study_exports_as_it_came(user, study):
    assert holds(export_study(user, import_study(user, study()).pk), study())


def shortlisting(*marks):
    study = case("shoe-soles")
    for mode, mark in zip(study["failure_modes"], marks, strict=False):
        mode["shortlisted"] = mark
    return study


def with_a_rater_who_left():
    study = case("yarn-mill")
    return study | {"members": study["members"][:2], "participants": study["members"][2:]}


STUDIES = {
    **{name: lambda name=name: case(name) for name in EXAMPLES},
    "full": full_study,
    "Fine-Kinney": fine_kinney_study,
    "structured": structured_study,
    "a shortlist cut after comparing": lambda: shortlisting(True, True, True),
    "a shortlist emptied after comparing": lambda: shortlisting(False),
    "a rater who left": with_a_rater_who_left,
    "empty": lambda: case("radiator") | {"members": [], "failure_modes": []},
}


def without_ids(value):
    if isinstance(value, dict):
        stored_only = ("id", "version", "current")
        return {key: without_ids(each) for key, each in value.items() if key not in stored_only}
    return [without_ids(each) for each in value] if isinstance(value, list | tuple) else value


@pytest.mark.parametrize("name", STUDIES)
def test_a_file_its_import_and_its_export_score_the_same(user, name):
    project = import_study(user, STUDIES[name]())
    stored = without_ids(get_result(user, project.pk))
    assert without_ids(score_study(parse_study(STUDIES[name]()))) == stored
    assert without_ids(score_study(parse_study(export_study(user, project.pk)))) == stored


def test_an_import_that_fails_late_leaves_nothing(user, monkeypatch):
    def fail(self):
        raise OSError("disk full")

    monkeypatch.setattr(storing._Rows, "add_revisions", fail)
    with pytest.raises(OSError, match="disk full"):
        import_study(user, full_study())
    assert [model.objects.count() for model in (Project, Member, Image, Change, Job)] == [0] * 5


def test_a_file_in_the_rating_stage_imports_blind(user):
    project = import_study(user, case("radiator") | {"stage": "rating"})
    with pytest.raises(Blind):
        export_study(user, project.pk)
    set_stage(project, "discussion")
    assert holds(export_study(user, project.pk), case("radiator"))


def test_ratings_after_an_action_are_not_exported_before_their_reveal(mill):
    mill.finish_and_rate(mill.action("46"), AFTER_46[:2])
    action = export_study(mill.facilitator, mill.pk)["failure_modes"][45]["actions"][0]
    assert action["rerating"] == "open"
    assert "ratings_after" not in action


def test_export_takes_no_more_queries_for_more_rows(user):
    def queries(rows):
        study = case("yarn-mill")
        project = import_study(user, study | {"failure_modes": study["failure_modes"][:rows]})
        with CaptureQueriesContext(connection) as captured:
            export_study(user, project.pk)
        return len(captured)

    assert queries(50) == queries(2)
