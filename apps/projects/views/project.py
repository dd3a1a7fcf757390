from django.contrib import messages
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.utils.translation import gettext as _
from django.views.decorators.http import require_POST

from apps.core.repeats import once
from apps.core.web import form_page, posted, refusals_on
from apps.projects.access import Right, access_to
from apps.projects.forms.project import NewProjectForm, SettingsForm
from apps.projects.locking import project_form
from apps.projects.models import Member, Project
from apps.projects.services import projects

EARLIER_SHOWN = 20


@form_page
@once
def create(request: HttpRequest) -> HttpResponse:
    account = projects.require_account(request.user)
    form = NewProjectForm(posted(request))
    if form.is_valid():
        with refusals_on(form):
            project = projects.create_project(request.user, **form.project_values)
            return redirect("projects:worksheet", project.pk)
    earlier = Project.objects.filter(members__user=account, members__role=Member.Role.FACILITATOR)[
        :EARLIER_SHOWN
    ]
    return render(request, "projects/create.html", {"form": form, "earlier": earlier})


@form_page
@project_form
def settings(request: HttpRequest, project_id: int) -> HttpResponse:
    access = access_to(request.user, project_id, Right.FACILITATE)
    form = SettingsForm(posted(request), access.project)
    if form.is_valid():
        with refusals_on(form):
            projects.update_project(request.user, project_id, **form.changed_values)
            messages.success(request, _("Settings saved."))
            return redirect("projects:settings", project_id)
    return render(request, "projects/settings.html", access.context | {"form": form})


@require_POST
@project_form
def archive(request: HttpRequest, project_id: int) -> HttpResponse:
    archived = "restore" not in request.POST
    projects.archive_project(request.user, project_id, archived=archived)
    messages.success(
        request, _("Project archived.") if archived else _("The project is active again.")
    )
    return redirect("projects:settings", project_id)
