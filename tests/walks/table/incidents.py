"""A workplace with an incident cannot be deleted, so only these states give it one."""

from apps.incidents.services import posters, reporting, reviewing
from apps.projects.models import FailureMode
from tests.walks.calls import ANYONE, NOBODY, PANEL, TEAM, delete, get, patch, post
from tests.walks.table.workplaces import inside
from tests.walks.things import Id
from tests.walks.world import AWKWARD, PHOTO, TEXT


def _at(things):
    return things.people["facilitator"], things.workplace


def reported(things):
    texts = dict.fromkeys(["text", "department", "reporter_name"], AWKWARD)
    hazard = FailureMode.objects.get(project__belongs_to=things.workplace, ref="P-1")
    return things.but(
        incident=reporting.record_incident(*_at(things), photo=PHOTO, **texts).pk,
        secret=posters.make_poster(*_at(things)).secret,
        its_project=hazard.project_id,
        its_hazard=hazard.pk,
    )


def linked(things):
    things = reported(things)
    to = {"project_id": things.its_project, "failure_mode_id": things.its_hazard}
    reviewing.link_incident(*_at(things), things.incident, harm="high", cause=AWKWARD, **to)
    return things


def dismissed(things):
    things = reported(things)
    reviewing.dismiss_incident(*_at(things), things.incident, AWKWARD)
    return things


def on_one(method, route, when=reported, **more):
    return inside(method, route, INCIDENT, when=when, **more)


INCIDENT, PROJECT = Id("incident"), {"project": Id("its_project")}
REPORT = {"text": TEXT, "department": TEXT, "happened_on": "2024-05-01", "reporter_name": TEXT}
FINDINGS = {"failure_mode": Id("its_hazard"), "harm": "high", "cause": TEXT}

PAGES = [
    get("incidents:tell", ANYONE, Id("secret"), when=reported),
    post("incidents:tell", ANYONE, Id("secret"), form=REPORT, when=reported),
    *(inside(get, f"incidents:{name}", when=linked) for name in ("list", "foresight", "poster")),
    inside(post, "incidents:poster"),
    inside(get, "incidents:record"),
    inside(post, "incidents:record", form=REPORT),
    *(on_one(get, f"incidents:{name}") for name in ("incident", "photo", "dismiss", "correct")),
    on_one(get, "incidents:incident", linked),
    on_one(get, "incidents:link", query=PROJECT),
    on_one(post, "incidents:link", query=PROJECT, form=FINDINGS),
    on_one(post, "incidents:dismiss", form={"reason": TEXT}),
    on_one(post, "incidents:correct", form={"department": TEXT}, fills_page=True),
    on_one(post, "incidents:undo", linked),
    on_one(post, "incidents:delete", dismissed),
]

API = [
    *(inside(get, f"api:{name}", when=linked) for name in ("incidents", "foresight", "poster")),
    inside(post, "api:incidents", json=REPORT),
    inside(post, "api:poster"),
    inside(delete, "api:poster", when=reported),
    on_one(get, "api:incident", linked),
    on_one(patch, "api:incident", json={"department": TEXT}),
    on_one(delete, "api:incident", dismissed),
    on_one(post, "api:link_incident", json=PROJECT | FINDINGS),
    on_one(post, "api:dismiss_incident", json={"reason": TEXT}),
    on_one(post, "api:undo_incident_review", linked),
    on_one(get, "api:incident_photo"),
    on_one(post, "api:incident_photo", form={"file": PHOTO}),
    on_one(delete, "api:incident_photo"),
    get("api:project_incidents", TEAM),
]

ADMIN = [
    get("admin:incidents_incident_changelist", PANEL, when=linked),
    get("admin:incidents_incident_history", PANEL, INCIDENT, when=linked),
    get("admin:incidents_incident_change", PANEL, INCIDENT, when=linked),
    post("admin:incidents_incident_change", NOBODY, INCIDENT, when=linked),
    *(method("admin:incidents_incident_add", NOBODY) for method in (get, post)),
    *(m("admin:incidents_incident_delete", NOBODY, INCIDENT, when=linked) for m in (get, post)),
]
