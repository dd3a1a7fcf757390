from django.contrib import messages
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.utils.translation import gettext as _
from django.utils.translation import ngettext
from django.views.decorators.http import require_POST, require_safe

from apps.core.repeats import once
from apps.core.vocabulary import words_of
from apps.core.web import form_page, paged, posted, refusals_on
from apps.projects.access import Right, access_to
from apps.projects.locking import project_form
from apps.reuse import templates
from apps.reuse.forms import SaveTemplateForm, StartProjectForm


@require_safe
def index(request: HttpRequest) -> HttpResponse:
    page = paged(request, templates.visible_templates(request.user))
    return render(request, "reuse/templates.html", {"page": page})


@form_page
@once
def template(request: HttpRequest, template_id: int) -> HttpResponse:
    """Shows all that it holds, and starts a project from it."""
    found = templates.get_template(request.user, template_id)
    form = StartProjectForm(posted(request))
    if form.is_valid():
        with refusals_on(form):
            project = templates.start_from_template(request.user, template_id, **form.cleaned_data)
            return redirect("projects:worksheet", project.pk)
    context = {
        "template": found,
        "form": form,
        "may_change": templates.may_change(request.user, found),
        "page": paged(request, templates.rows_of(found)),
    }
    with words_of(templates.content_of(found)["project"]["kind"]):
        return render(request, "reuse/template.html", context, status=400 if form.errors else 200)


@require_POST
@once
def share(request: HttpRequest, template_id: int) -> HttpResponse:
    shared = "withdraw" not in request.POST
    return redirect(templates.update_template(request.user, template_id, shared=shared))


@require_POST
@once
def delete(request: HttpRequest, template_id: int) -> HttpResponse:
    templates.delete_template(request.user, template_id)
    messages.success(request, _("Template deleted."))
    return redirect("reuse:templates")


@form_page
@project_form
def save(request: HttpRequest, project_id: int) -> HttpResponse:
    access = access_to(request.user, project_id, Right.FACILITATE)
    form = SaveTemplateForm(posted(request))
    if form.is_valid():
        with refusals_on(form):
            saved = templates.save_template(request.user, project_id, **form.cleaned_data)
            messages.success(request, _("Template saved. Everything that it holds is listed here."))
            return redirect(saved)
    context = access.context | {"form": form}
    return render(request, "reuse/save.html", context, status=400 if form.errors else 200)


@form_page
@project_form
def next_client(request: HttpRequest, project_id: int) -> HttpResponse:
    access = access_to(request.user, project_id, Right.FACILITATE)
    form = StartProjectForm(posted(request))
    if form.is_valid():
        with refusals_on(form):
            project = templates.copy_for_next_client(request.user, project_id, **form.cleaned_data)
            messages.success(request, _("This is the copy. The original is unchanged."))
            return redirect("projects:worksheet", project.pk)
    context = access.context | {"form": form}
    return render(request, "reuse/next_client.html", context, status=400 if form.errors else 200)


@require_POST
@project_form
def add(request: HttpRequest, project_id: int, template_id: int) -> HttpResponse:
    if count := len(templates.add_from_template(request.user, project_id, template_id)):
        text = ngettext(
            "%(count)d row added from the template.",
            "%(count)d rows added from the template.",
            count,
        )
        messages.success(request, text % {"count": count})
    else:
        messages.info(request, _("The worksheet already has every row of this template."))
    return redirect("projects:worksheet", project_id)
