"""Run inside an installation: fill it with one of everything, and read all of it back."""

import json

from allauth.socialaccount.models import SocialAccount
from django.apps import apps
from django.contrib.auth.models import AnonymousUser

from apps.accounts.services import create_token
from apps.actions.models import Action
from apps.actions.services import update_action
from apps.core import jobs
from apps.exchange.services import import_study
from apps.incidents.services.posters import make_poster
from apps.incidents.services.reporting import report_by_poster
from apps.incidents.services.reviewing import link_incident
from apps.library import knowledge
from apps.library.services import add_hazard, save_profile
from apps.projects.services.invitations import accept_invitation, invite
from apps.projects.services.room_codes import open_room_code
from apps.reminders.services import refresh_reminders
from apps.reports.orders import Order
from apps.reports.services import start_report
from apps.results.loading import load_study
from apps.reuse.foundations.services import start_from_revision
from apps.reuse.templates import save_template
from apps.sensitivity.fingerprint import fingerprint
from apps.sensitivity.services import start_all
from apps.workplaces.services.projects import workplace_from_project
from apps.workplaces.services.workplaces import set_logo
from apps.worksheets.grouping.services import group_rows
from tests import factories
from tests.accounts.provider import enrol
from tests.full_study import fine_kinney_study, full_project
from tests.reuse.foundation_sides import approved_foundation
from tests.structured_study import structured_study
from tests.yarn_mill import make_mill


def fill():
    """Returns the administrator's API token, the poster's address and some ids, as JSON."""
    admin = factories.make_user("admin", is_staff=True, is_superuser=True, name="Yönetici")
    project = full_project(admin)
    start_all(admin, project.pk)
    start_report(admin, project.pk, Order(kind="xlsx", revision=1))

    mill = make_mill()
    factories.make_member(mill.project, admin, role="facilitator", rates=False)
    mill.finish_and_rate(mill.action("46"))
    waiting = Action.objects.filter(failure_mode=mill.failure_mode("15")).get()
    update_action(mill.facilitator, mill.pk, waiting.pk, owner=mill.seat(mill.raters[0]).pk)

    blind = factories.make_team()
    factories.make_member(blind.project, admin, role="facilitator", rates=False)
    guest = factories.make_member(blind.project, name="Guest")
    link = invite(admin, blind.project.pk, guest.pk)
    accept_invitation(AnonymousUser(), link.token)
    open_room_code(admin, blind.project.pk)
    factories.set_stage(blind.project, "rating")
    factories.rate(blind.seat(blind.member), blind.failure_modes[0], 3, 9, None, note="Işık yok")

    workplace = workplace_from_project(admin, project.pk)
    set_logo(admin, workplace.pk, factories.photo_bytes(colour="olive"))

    poster = make_poster(admin, workplace.pk)
    told = {"text": "Çapak", "happened_at": "08:30", "reporter_name": "Işıl"}
    incident = report_by_poster(poster.secret, **told)
    link_incident(
        admin, workplace.pk, incident.pk, project_id=project.pk, new_hazard="Burrs", harm=None
    )
    projects = {"approved": project.pk, "followed_up": mill.pk, "blind": blind.project.pk}
    projects |= _of_other_models(admin) | _structured(admin)
    add_hazard(admin, name="Çapak sıçraması")
    save_profile(admin, admin, title="OHS specialist")
    attempt = knowledge.start(admin)
    knowledge.finish(admin, attempt.pk, [0] * len(attempt.paper))
    careful = factories.make_user(requires_second_factor=True)
    enrol(careful)
    SocialAccount.objects.create(user=careful, provider="https://id.example.com", uid="1")
    jobs.run_pending()
    refresh_reminders()
    secret = create_token(admin, "Scripts", days=None)[1]
    return json.dumps(
        {"token": secret, "projects": projects}
        | {"workplace": workplace.pk, "poster": poster.get_absolute_url()}
    )


def _of_other_models(user):
    studies = {"fine_kinney": fine_kinney_study(), "matrix": factories.case("bakery")}
    for model in ("classic", "action_priority"):
        study = studies[model] = factories.case("radiator") | {"version": 2}
        study["settings"] = study.get("settings", {}) | {"risk_model": model}
    return {model: import_study(user, study).pk for model, study in studies.items()}


def _structured(user):
    foundation = approved_foundation(structured_study(), user).project
    follower = start_from_revision(user, foundation.pk, 1, "Another customer")
    group_rows(user, follower.pk)
    save_template(user, foundation.pk, "Housings", shared=True)
    return {"structured": foundation.pk, "follower": follower.pk}


def fingerprint_of(project_id):
    return json.dumps(fingerprint(load_study(project_id)))


def contents():
    """{model: rows} as JSON, read through today's models and not through the backup's code."""

    def as_text(value):
        return bytes(value).hex() if isinstance(value, bytes | memoryview) else str(value)

    tables = {
        model._meta.label_lower: sorted(model._base_manager.values(), key=lambda row: row[pk])
        for model in apps.get_models(include_auto_created=True)
        if (pk := model._meta.pk.attname) != "session_key"
    }
    return json.dumps(tables, default=as_text)
