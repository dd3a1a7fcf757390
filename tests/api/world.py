"""A project with one of everything, and an id for each name that a path can hold."""

from apps.actions.models import Acceptance, Action
from apps.approvals import services as approvals
from apps.core import jobs
from apps.exchange.services import import_study
from apps.projects.models import Comment
from apps.projects.services.invitations import invite
from apps.projects.services.joining import ask_to_join
from apps.projects.services.room_codes import open_room_code
from apps.rating.services import open_round
from apps.reports.orders import Order
from apps.reports.services import start_report
from apps.sensitivity.services import start_analysis
from tests.full_study import full_study


def make_world(user, stage):
    """`user` facilitates, rates as member A and approves. There is an approved revision."""
    project = import_study(user, full_study())
    project.members.filter(user=user).delete()
    project.members.update(approver=False)
    project.members.filter(key="A").update(user=user, role="facilitator", approver=True)
    other, row = project.members.get(key="B"), project.failure_modes.get(ref="P-1")
    action = Action.objects.filter(failure_mode=row).earliest("pk")
    ids = {
        "project_id": project.pk,
        "member_id": other.pk,
        "expert_id": project.experts.get().pk,
        "invitation_id": invite(user, project.pk, other.pk).invitation.pk,
        "request_id": ask_to_join(open_room_code(user, project.pk).token, "ticket", name="C").pk,
        "failure_mode_id": row.pk,
        "action_id": action.pk,
        "photo_id": row.photos.get().pk,
        "sha256": row.photos.get().image_id,
        "comment_id": Comment.objects.get(failure_mode=row).pk,
        "acceptance_id": Acceptance.objects.get(failure_mode__project=project).pk,
        "scenario_id": project.scenarios.get().pk,
        "analysis_id": start_analysis(user, project.pk, "members").pk,
        "report_id": start_report(user, project.pk, Order("xlsx")).pk,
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
