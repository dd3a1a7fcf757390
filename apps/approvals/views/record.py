"""The record page, and the steps that lead to an approved revision and on from it."""

from django.contrib import messages
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.utils.translation import gettext as _
from django.views.decorators.http import require_POST, require_safe

from apps.actions.rights import may_accept_risks
from apps.approvals import selectors, services
from apps.approvals.forms import ApprovalForm, DetailsForm, ReopenForm, SignatoryForm
from apps.core.clashes import basis_of, require_basis
from apps.core.collector import collector_paused
from apps.core.errors import Invalid
from apps.core.web import form_page, posted, refusals_on
from apps.projects import renewal
from apps.projects.access import Access, Right, access_to
from apps.projects.locking import prepared_form, project_form
from apps.projects.preparing import Prepared


@require_safe
@collector_paused()
def record(request: HttpRequest, project_id: int) -> HttpResponse:
    access = access_to(request.user, project_id)
    return _page(request, access, selectors.standing_of(access.project))


@require_POST
@prepared_form(services.prepare_signing)
def approve(
    request: HttpRequest, project_id: int, prepared: Prepared[services.Signing]
) -> HttpResponse:
    form = ApprovalForm(request.POST)
    if not form.is_valid():
        raise Invalid(_("Open the record, and approve it from there."), place="version")
    with refusals_on(form):
        revision = services.sign(request.user, project_id, prepared, **form.cleaned_data)
        if revision.approved_at:
            messages.success(request, _("The record is approved and frozen."))
        else:
            messages.success(request, _("Your approval is recorded."))
        return redirect("approvals:record", project_id)
    access = access_to(request.user, project_id)
    return _page(request, access, prepared.under_lock(access).standing, refused=form)


@require_POST
@project_form
def withdraw_signature(request: HttpRequest, project_id: int) -> HttpResponse:
    services.withdraw_signature(request.user, project_id)
    messages.success(request, _("Your approval was withdrawn."))
    return redirect("approvals:record", project_id)


@form_page
@project_form
def details(request: HttpRequest, project_id: int) -> HttpResponse:
    access = access_to(request.user, project_id, Right.FACILITATE)
    form = DetailsForm(posted(request), instance=access.project)
    if form.is_valid():
        with refusals_on(form):
            services.update_record(request.user, project_id, **form.changes)
            messages.success(request, _("Saved."))
            return redirect("approvals:record", project_id)
    return render(request, "approvals/details.html", access.context | {"form": form})


@form_page
@project_form
def signatories(request: HttpRequest, project_id: int) -> HttpResponse:
    access = access_to(request.user, project_id, Right.FACILITATE)
    # Someone who joined after the page was opened has no fields in it, and is left as they are.
    on_page = request.POST.getlist("member")
    forms = [
        SignatoryForm(request.POST if str(member.pk) in on_page else None, instance=member)
        for member in access.project.members.all()
    ]
    bound = [form for form in forms if form.is_bound]
    if bound and all(form.is_valid() for form in bound):
        with refusals_on(bound[0]):
            changes = {form.member.pk: form.changes for form in bound if form.has_changed()}
            services.update_signatories(request.user, project_id, changes)
            messages.success(request, _("Saved."))
            return redirect("approvals:record", project_id)
    return render(request, "approvals/signatories.html", access.context | {"forms": forms})


@form_page
@project_form
def reopen(request: HttpRequest, project_id: int) -> HttpResponse:
    access = access_to(request.user, project_id, Right.FACILITATE)
    form = ReopenForm(posted(request))
    basis = basis_of(access.project.revisions.exclude(approved_at=None).count())
    if form.is_valid():
        with refusals_on(form):
            message = _(
                "A newer revision was approved while this page was open. Send this again if that "
                "one needs revising too."
            )
            require_basis(request, basis, message)
            revision = services.reopen(request.user, project_id, **form.cleaned_data)
            message = _("Revision %(number)d is open. The project can be changed again.")
            messages.success(request, message % {"number": revision.number})
            return redirect("approvals:record", project_id)
    return render(request, "approvals/reopen.html", access.context | {"form": form, "basis": basis})


def _page(
    request: HttpRequest,
    access: Access,
    standing: selectors.Standing,
    refused: ApprovalForm | None = None,
) -> HttpResponse:
    project = access.project
    context = {
        "standing": standing,
        "own": next((one for one in standing.approvers if one.member == access.member), None),
        "form": ApprovalForm(initial={"version": standing.version}),
        "refused": refused,
        "members": project.members.all(),
        "approved": selectors.revisions_of(project).exclude(approved_at=None).reverse(),
        "has_expired": renewal.has_expired(project),
        "may_accept": may_accept_risks(access),
    }
    status = 409 if refused else 200
    return render(request, "approvals/record.html", access.context | context, status=status)
