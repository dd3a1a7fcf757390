"""A project with one of everything, and an id for each name that a path can hold."""

import re

from apps.actions.models import Acceptance, Action
from apps.approvals import services as approvals
from apps.core import jobs
from apps.exchange.services import import_study
from apps.incidents.services import posters, reporting, reviewing
from apps.projects.models import Comment
from apps.projects.services.invitations import invite
from apps.projects.services.joining import ask_to_join
from apps.projects.services.room_codes import open_room_code
from apps.rating.services import open_round
from apps.reports.orders import Order
from apps.reports.services import start_report
from apps.reuse.models import Foundation
from apps.reuse.templates import save_template
from apps.sensitivity.services import start_analysis
from apps.structure import services as structure
from apps.workplaces.services.projects import workplace_from_project
from apps.worksheets.grouping.services import group_rows
from tests.factories import make_failure_mode, photo_bytes
from tests.full_study import full_study
from tests.reuse.foundation_sides import approved_foundation
from tests.structured_study import structured_study


def make_world(user, stage):
    """`user` facilitates, rates as member A and approves. There is an approved revision."""
    project = import_study(user, full_study())
    project.members.filter(user=user).delete()
    project.members.update(approver=False)
    project.members.filter(key="A").update(user=user, role="facilitator", approver=True)
    other, row = project.members.get(key="B"), project.failure_modes.get(ref="P-1")
    action = Action.objects.filter(failure_mode=row).earliest("pk")
    ids = {
        **_structure(user, project, row),
        **_workplace(user, project, row),
        **_foundation(user, project),
        "project_id": project.pk,
        "member_id": other.pk,
        "expert_id": project.experts.get().pk,
        "invitation_id": invite(user, project.pk, other.pk).invitation.pk,
        "request_id": ask_to_join(open_room_code(user, project.pk).token, "ticket", name="C").pk,
        "failure_mode_id": row.pk,
        "action_id": action.pk,
        "photo_id": row.photos.get().pk,
        "document_id": action.documents.get().pk,
        "sha256": row.photos.get().image_id,
        "comment_id": Comment.objects.get(failure_mode=row).pk,
        "acceptance_id": Acceptance.objects.get(failure_mode__project=project).pk,
        "scenario_id": project.scenarios.get().pk,
        "analysis_id": start_analysis(user, project.pk, "members").pk,
        "report_id": start_report(user, project.pk, Order("xlsx")).pk,
        "template_id": save_template(user, project.pk, f"Presses in {stage}").pk,
        "checklist": "metal_shop",
        "topic": "failure_modes",
        "round_number": 2,
        "revision_number": 1,
    }
    jobs.run_pending()
    approvals.approve(user, project.pk)
    if stage != "closed":
        approvals.reopen(user, project.pk, reason="accident")
    if stage == "rating":
        ids["round_number"] = open_round(user, project.pk).number
    return ids


def ids_for(path, ids):
    """Which node `node_id` names depends on the path."""
    kind = re.search(r"([\w-]+)s/\{node_id\}", path)
    return ids | {"node_id": ids[f"{kind[1].replace('-', '_')}_id"]} if kind else ids


def _structure(user, project, row):
    """The row gets a sibling, which shares its severity."""
    at = user, project.pk
    grouping = group_rows(*at, severities={"*": "apart"})
    row.refresh_from_db()
    function = row.failure.function
    work_element = structure.add(*at, "element", function.element_id, name="Ram", kind="machine")
    structure.add_chain(*at, row.failure_id, work_element_id=work_element.pk, cause="Worn brake")
    return {
        "grouping_id": grouping.pk,
        "element_id": function.element_id,
        "work_element_id": work_element.pk,
        "function_id": function.pk,
        "failure_id": row.failure_id,
        "control_line_id": structure.add(*at, "control_line", function.pk, method="Chart").pk,
        "symbol_id": structure.add_symbol(*at, "S", "Safety").pk,
    }


def _workplace(user, project, row):
    workplace = workplace_from_project(user, project.pk)
    at = user, workplace.pk
    posters.make_poster(*at)
    incident = reporting.record_incident(*at, text="A cut finger", photo=photo_bytes())
    to = {"project_id": project.pk, "failure_mode_id": row.pk}
    reviewing.link_incident(*at, incident.pk, harm="mid", **to)
    return {
        "workplace_id": workplace.pk,
        "person_id": workplace.people.get(role="physician").pk,
        "incident_id": incident.pk,
    }


def _foundation(user, project):
    """As if it had been started from another project, and had taken a removal from it."""
    origin = approved_foundation(structured_study(), user).project
    start = origin.revisions.get(number=1)
    link = Foundation.objects.create(
        project=project, origin=origin, revision=1, approved_at=start.approved_at, reviewed=0
    )
    gone = make_failure_mode(project, ref="Gone", deleted_at=start.approved_at)
    taken = {"kind": "chain", "key": "gone", "taken": {"name": gone.name}, "is_removed": True}
    removal = link.sources.create(failure_mode=gone, **taken)
    return {"foundation_id": origin.pk, "removal_id": removal.pk}
