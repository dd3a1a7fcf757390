"""A workplace's forms. The pages that show its projects are in `workspace.workplaces`."""

from django.contrib import messages
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.utils.translation import gettext as _
from django.views.decorators.http import require_POST, require_safe

from apps.core import limits
from apps.core.clashes import basis_of, require_basis
from apps.core.repeats import once
from apps.core.web import form_page, picture, posted, refusals_as_messages, refusals_on
from apps.projects.access import find
from apps.projects.forms.project import NewProjectForm
from apps.workplaces import selectors
from apps.workplaces.access import access_to_workplace, visible_workplaces
from apps.workplaces.forms import LogoForm, PersonForm, WorkplaceForm
from apps.workplaces.locking import workplace_form
from apps.workplaces.services import people, projects, workplaces


@form_page
@once
def create(request: HttpRequest) -> HttpResponse:
    workplaces.require_account(request.user)
    form = WorkplaceForm(posted(request))
    if form.is_valid():
        with refusals_on(form):
            return redirect(workplaces.create_workplace(request.user, **form.cleaned_data))
    return render(request, "workplaces/details.html", {"form": form})


@form_page
@workplace_form
def details(request: HttpRequest, workplace_id: int) -> HttpResponse:
    access = access_to_workplace(request.user, workplace_id, manage=True)
    form = WorkplaceForm(posted(request), instance=access.workplace)
    if form.is_valid():
        with refusals_on(form):
            workplaces.update_workplace(request.user, workplace_id, **form.changes)
            messages.success(request, _("Saved."))
            return redirect(access.workplace)
    return render(request, "workplaces/details.html", access.context | {"form": form})


@form_page
@workplace_form
def delete(request: HttpRequest, workplace_id: int) -> HttpResponse:
    access = access_to_workplace(request.user, workplace_id, manage=True)
    workplace = access.workplace
    counts = {"projects": workplace.projects.count(), "people": workplace.people.count()}
    basis = basis_of(counts)
    if request.method == "POST":
        with refusals_as_messages(request):
            message = _("Its projects or people changed while this page was open. Look again.")
            require_basis(request, basis, message)
            workplaces.delete_workplace(request.user, workplace_id)
            messages.success(request, _("The workplace was deleted."))
            return redirect("workplaces:list")
    return render(request, "workplaces/delete.html", access.context | counts | {"basis": basis})


@require_safe
def logo(request: HttpRequest, workplace_id: int) -> HttpResponse:
    image = selectors.logo(request.user, workplace_id)
    return picture(request, bytes(image.thumbnail), image.sha256)


@form_page
def change_logo(request: HttpRequest, workplace_id: int) -> HttpResponse:
    """Not under the lock, since reading a picture is slow."""
    access = access_to_workplace(request.user, workplace_id, manage=True)
    if "remove" in request.POST:
        with refusals_as_messages(request):
            message = _("Someone else has changed the logo since you opened the page.")
            require_basis(request, basis_of(access.workplace.logo_id), message)
            return redirect(workplaces.set_logo(request.user, workplace_id, None))
        return redirect("workplaces:change_logo", workplace_id)
    form = LogoForm(posted(request), request.FILES or None)
    if form.is_valid():
        with refusals_on(form):
            data = form.cleaned_data["logo"].read(limits.PHOTO_BYTES + 1)
            return redirect(workplaces.set_logo(request.user, workplace_id, data))
    context = {"form": form, "basis": basis_of(access.workplace.logo_id)}
    return render(request, "workplaces/logo.html", access.context | context)


@form_page
@workplace_form
def person(request: HttpRequest, workplace_id: int, person_id: int | None = None) -> HttpResponse:
    access = access_to_workplace(request.user, workplace_id, manage=True)
    one = None if person_id is None else find(access.workplace.people.all(), person_id)
    form = PersonForm(posted(request), instance=one)
    if form.is_valid():
        with refusals_on(form):
            if one:
                people.update_person(request.user, workplace_id, one.pk, **form.changes)
            else:
                people.add_person(request.user, workplace_id, **form.cleaned_data)
            messages.success(request, _("Saved."))
            return redirect(access.workplace)
    context = {"form": form, "person": one}
    return render(request, "workplaces/person.html", access.context | context)


@require_POST
@workplace_form
def remove_person(request: HttpRequest, workplace_id: int, person_id: int) -> HttpResponse:
    with refusals_as_messages(request):
        people.remove_person(request.user, workplace_id, person_id)
        messages.success(request, _("Removed from the workplace. Seats in projects stay."))
    return redirect(
        visible_workplaces(request.user).filter(pk=workplace_id).first() or "workplaces:list"
    )


@form_page
@workplace_form
def start_project(request: HttpRequest, workplace_id: int) -> HttpResponse:
    access = access_to_workplace(request.user, workplace_id, manage=True)
    form = NewProjectForm(posted(request))
    if form.is_valid():
        with refusals_on(form):
            project = projects.start_project(request.user, workplace_id, **form.project_values)
            return redirect("projects:worksheet", project.pk)
    return render(request, "workplaces/new_project.html", access.context | {"form": form})
