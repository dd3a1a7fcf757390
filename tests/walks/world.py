"""A project with one of everything, whose every text is awkward, and the people around it."""

import json
from dataclasses import dataclass
from datetime import timedelta

from django.contrib.auth.models import AnonymousUser
from django.utils import timezone

from apps.accounts import services as accounts
from apps.accounts.models import User
from apps.actions import services as actions
from apps.approvals import services as approvals
from apps.core import jobs
from apps.exchange.services import import_study
from apps.library import knowledge
from apps.library import models as library
from apps.library import services as library_services
from apps.projects.services import invitations, worksheet
from apps.reports.orders import Order
from apps.reports.services import start_report
from apps.reuse.models import Template
from apps.sensitivity.models import Analysis
from apps.sensitivity.services import start_analysis
from apps.workplaces.services import workplaces
from apps.workplaces.services.people import add_person
from apps.workplaces.services.projects import link_project
from apps.worksheets.services import keep_upload
from tests.backoffice.tools import make_specialist
from tests.factories import make_member, make_user, photo_bytes
from tests.full_study import full_study
from tests.walks.things import Things

# If it is not escaped, it makes an element <x-y> or an attribute x-y.
AWKWARD = """=1+1 </script><x-y>" x-y ' x-y %(x)s {0} İığŞ"""
TEXT = f"{AWKWARD}!"  # to type in its place
PHOTO = photo_bytes(colour="navy")
ANSWER = {"O": "mid", "S": "high", "D": "low", "note": AWKWARD}
CELLS = f"No\tFailure mode\tO\tS\tD\nP-1\t{AWKWARD}\tlow\tlow\tlow\n"

TEXTS = {
    *("name", "source", "site", "workplace", "address", "employer", "departments", "label"),
    *("question", "title", "certificate_number", "item", "effect", "cause", "controls"),
    *("exposed", "notes", "note", "text", "precaution", "drop_reason", "owner_name", "caption"),
    *("registration_number", "activity_code"),
    *("author_name", "accepted_by", "reason", "descriptions", "answers"),
}


@dataclass
class World:
    people: dict[str, User]
    here: Things
    elsewhere: Things
    """Another project of the same facilitator."""


def make_world():
    names = ["facilitator", "member", "teammate", "colleague", "viewer", "employer", "outsider"]
    people = {name: make_user(name, name=f"{AWKWARD} {name}") for name in names}
    people["specialist"] = make_specialist(username="specialist", name=AWKWARD)
    people["superuser"] = make_user("superuser", is_staff=True, is_superuser=True)
    _fill_library(people)
    here, elsewhere = _make_project(people), _make_project(people)
    _make_workplace(people["facilitator"], elsewhere.project)
    link = invitations.invite(people["facilitator"], here.project, here.guest_seat)
    people["guest"] = invitations.accept_invitation(AnonymousUser(), link.token).user
    return World(people, Things(here.project, people), Things(elsewhere.project, people))


def analyse_and_approve(things, kinds=Analysis.Kind.values):
    """Leave behind all that is computed from ratings: analyses, a revision and a report."""
    facilitator, employer = things.people["facilitator"], things.people["employer"]
    jobs.run_pending()
    made = {}
    for kind in kinds:
        settings = {"draws": 20} if kind == Analysis.Kind.SIMULATION else {}
        made[f"{kind}_analysis"] = start_analysis(facilitator, things.project, kind, settings).pk
    jobs.run_pending()
    approvals.approve(employer, things.project)
    approvals.reopen(facilitator, things.project, reason="accident", note=AWKWARD)
    report = start_report(facilitator, things.project, Order("xlsx"))
    jobs.run_pending()
    return things.but(report=report.pk, **made)


def _make_project(people):
    facilitator = people["facilitator"]
    project = import_study(facilitator, _study())
    project.members.filter(user=facilitator).update(rates=True)
    for key, name in {"A": "member", "B": "teammate", "C": "colleague", "E": "employer"}.items():
        project.members.filter(key=key).update(user=people[name])
    make_member(project, people["viewer"], key="V", name=AWKWARD, role="viewer")
    things = Things(project.pk, people)

    overdue = timezone.localdate() - timedelta(days=3)
    plan = {"text": AWKWARD, "owner": things.teammate_seat, "due_on": overdue}
    actions.add_action(facilitator, project.pk, things.hazard, **plan)
    actions.add_action(facilitator, project.pk, things.hazard, text=AWKWARD, status="done")
    worksheet.delete_failure_mode(facilitator, project.pk, project.failure_modes.last().pk)
    invitations.invite(facilitator, project.pk, things.empty_seat)
    keep_upload(facilitator, CELLS.encode(), AWKWARD, project.pk)
    return analyse_and_approve(things)


def _make_workplace(manager, project_id):
    texts = dict.fromkeys(set(workplaces.FIELDS) - {"hazard_class"}, AWKWARD)
    workplace = workplaces.create_workplace(manager, **texts)
    workplaces.set_logo(manager, workplace.pk, photo_bytes(colour="olive"))
    add_person(manager, workplace.pk, name=AWKWARD, title=AWKWARD, role="physician")
    link_project(manager, project_id, workplace.pk)


def _study():
    study = full_study()
    answers = {"competence": {"experience": 3, "education": 3}}
    study["members"] += [{"id": key, "name": key} | answers for key in ("C", "G", "N")]
    study["members"][1] |= answers | {"failure_mode_comparisons": [["P-2", "P-1", "3"]]}
    study["failure_modes"] += [{"ref": AWKWARD, "name": ""}, {"ref": "deleted", "name": ""}]
    study["failure_modes"][-2]["ratings"] = {"A": {"O": "high", "S": "mid", "D": "high"}}
    # A checklist's "question" is a key, unlike a criterion's.
    return _awkward(study) | {"checklist_answers": study["checklist_answers"]}


def _awkward(value, is_text=False):
    if isinstance(value, dict):
        return {key: _awkward(each, is_text or key in TEXTS) for key, each in value.items()}
    if isinstance(value, list):
        return [_awkward(each, is_text) for each in value]
    return f"{AWKWARD} {value[:12]}".strip() if is_text else value


def _fill_library(people):
    specialist = people["specialist"]
    answers = {f"answer_{number}": f"{AWKWARD} {number}" for number in range(1, 6)}
    texts = dict.fromkeys(["category", "name", "effect", "cause", "controls", "action"], AWKWARD)
    for entry in (
        library.ActionCriterion(key="own", name=AWKWARD, question=AWKWARD, **answers),
        library.ActionCriterion(key="spare", name=AWKWARD, **answers),
        library.CompetenceCriterion(key="own", name=AWKWARD, question=AWKWARD, **answers),
        library.CompetenceCriterion(key="spare", name=AWKWARD, **answers),
        library.Hazard(**texts),
        library.Question(text=AWKWARD, right_answer=AWKWARD, wrong_answer_1=f"{AWKWARD}?"),
        library.Profile(name=AWKWARD, title=AWKWARD, certificate_number=AWKWARD),
        library.SavedExpert(
            name=AWKWARD, comparison_scale="saaty", comparisons=[["experience", "education", "5"]]
        ),
    ):
        library_services.save_entry(specialist, entry)
    words = dict.fromkeys(["label", "occurrence", "severity", "detection"], AWKWARD)
    levels = [
        library.ScaleLevel(key=key, value=value, low=value, middle=value, high=value + 1, **words)
        for key, value in (("<x-y>", 1), ("=1", 9))
    ]
    scale = library.Scale(name=AWKWARD, key="own", flag_from=9, dispute_gap=5)
    library_services.save_scale(specialist, scale, levels)
    bands = {"bands": [{"key": "high", "name": AWKWARD, "response": AWKWARD}]}
    model = library.SavedModel(name=AWKWARD, key="own", risk_model="matrix", definition=bands)
    library_services.save_risk_model(specialist, model)

    hazard = {"texts": {"name": f"{AWKWARD}!", "effect": AWKWARD}, "actions": [{"text": AWKWARD}]}
    content = json.dumps(
        {"project": {"kind": "workplace", "risk_model": "hybrid"}, "hazards": [hazard]}
    )
    owner = people["facilitator"]
    Template.objects.create(name=AWKWARD, owner=owner, shared=True, size=1, content=content)

    attempt = knowledge.start(people["member"])
    knowledge.finish(people["member"], attempt.pk, [each["right"] for each in attempt.paper])
    knowledge.start(people["facilitator"])
    accounts.create_token(people["facilitator"], AWKWARD)
