"""The forms. Each is a page of its own, which the outline's script shows in place."""

from dataclasses import replace
from typing import Any

from django.contrib import messages
from django.db import transaction
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.urls import reverse
from django.utils.translation import gettext as _
from django.views.decorators.http import require_POST

from apps.core.clashes import basis_of, require_basis
from apps.core.errors import Conflict, Invalid, NotFound
from apps.core.web import form_page, posted, refusals_as_messages, refusals_on, whole_number
from apps.projects.access import Access, Right, access_to, find
from apps.projects.locking import project_form
from apps.projects.models import Element, FailureMode
from apps.projects.services.worksheet import require_editable
from apps.structure import consequences, services
from apps.structure.kinds import CHAIN, chosen, look_up, parent_for
from apps.structure.pages import plan, words
from apps.structure.pages.forms import FORMS, MoveForm, NodeForm, SymbolForm, short
from apps.structure.pages.returning import offer_undo, way_back
from apps.structure.services import placing


@form_page
@project_form
def add(request: HttpRequest, project_id: int, kind: str) -> HttpResponse:
    access = _access(request, project_id, kind)
    project, parent_id = access.project, whole_number(request.GET.get("parent"))
    if kind == CHAIN:
        parent = chosen(project, "failure", parent_id, place="parent")
    else:
        parent = parent_for(project, kind, parent_id)
    form = FORMS[kind](posted(request), access, parent)
    if form.is_valid():
        after = whole_number(request.GET.get("after")) if access.can_facilitate else None
        with refusals_on(form), transaction.atomic():
            node = form.create(placing.following(project, kind, parent_id, after))
            return redirect(way_back(request, project_id, kind, node))
    what = Element.LEVEL_UNDER[parent and parent.level] if kind == "element" else kind
    back = _back_to_parent(request, project_id, kind, parent)
    return _form(request, access, form, words.adding(project)[what], back)


@form_page
@project_form
def edit(request: HttpRequest, project_id: int, kind: str, node_id: int) -> HttpResponse:
    access = _access(request, project_id, kind)
    node = _editable(access, kind, node_id)
    form = FORMS[kind](posted(request), access, _above(node), node)
    back = way_back(request, project_id, kind, node)
    if form.is_valid():
        with refusals_on(form), transaction.atomic():
            form.save()
            return redirect(back)
    return _form(
        request, access, form, words.names(access.project)[getattr(node, "level", kind)], back
    )


@form_page
@project_form
def move(request: HttpRequest, project_id: int, kind: str, node_id: int) -> HttpResponse:
    access = access_to(request.user, project_id, Right.FACILITATE)
    node = _editable(access, kind, node_id)
    form = MoveForm(posted(request), access, kind, node)
    if form.is_valid():
        with refusals_on(form):
            made = form.save()
            more = {"made_for_it": str(made.to_id)} if made and form.is_as_new else {}
            return _moved(request, project_id, kind, node, made, **more)
    context = {
        "form": form,
        "title": _("Move “%(name)s”") % {"name": _name(node)},
        "sentence": _goes_with(kind, consequences.of_move(request.user, project_id, kind, node_id)),
        "button": _("Move"),
        "back": way_back(request, project_id, kind, node),
    }
    return render(request, "structure/form.html", access.context | context)


@require_POST
@project_form
def shift(request: HttpRequest, project_id: int, kind: str, node_id: int) -> HttpResponse:
    node = _editable(access_to(request.user, project_id, Right.FACILITATE), kind, node_id)
    made = placing.shift(request.user, project_id, kind, node_id, up=request.GET.get("to") == "up")
    return _moved(request, project_id, kind, node, made)


@require_POST
@project_form
def undo_move(request: HttpRequest, project_id: int, kind: str, node_id: int) -> HttpResponse:
    node = _editable(access_to(request.user, project_id, Right.FACILITATE), kind, node_id)
    with refusals_as_messages(request):
        services.undo_move(request.user, project_id, request.POST.get("token", ""))
        if failure_id := whole_number(request.POST.get("made_for_it")):
            placing.drop_if_unused(request.user, project_id, failure_id)
        messages.success(request, _("“%(name)s” is back.") % {"name": _name(node)})
    return redirect(way_back(request, project_id, kind, node))


@form_page
@project_form
def delete(request: HttpRequest, project_id: int, kind: str, node_id: int) -> HttpResponse:
    access = _access(request, project_id, kind)
    node = _editable(access, kind, node_id)
    going = consequences.of_delete(request.user, project_id, kind, node_id)
    # Ratings may arrive by the second: it is enough that the page said that there are some.
    basis = basis_of(going.elements, going.functions, going.failures, going.chains)
    basis = basis_of(basis, going.control_lines, going.actions, going.ratings > 0)
    context = {
        "title": _("Delete “%(name)s”?") % {"name": _name(node)},
        "sentence": f"{_goes_with(kind, going)} {_('You can undo this.')}",
        "basis": basis,
        "button": _("Delete"),
        "back": way_back(request, project_id, kind, node),
    }
    if request.method == "POST":
        try:
            require_basis(request, basis, _("What goes with it has changed. Look again first."))
            services.delete(request.user, project_id, kind, node_id)
        except (Invalid, Conflict) as refusal:
            context["refusal"] = refusal.message
        else:
            text = _("“%(name)s” was deleted.") % {"name": _name(node)}
            action = reverse("structure:restore", args=[project_id, kind, node_id])
            mark = offer_undo(request, f"{text} {_goes_with(kind, going)}", action)
            return redirect(_back_to_parent(request, project_id, kind, _above(node), undo=mark))
    return render(request, "structure/form.html", access.context | context)


@require_POST
@project_form
def restore(request: HttpRequest, project_id: int, kind: str, node_id: int) -> HttpResponse:
    node = look_up(_access(request, project_id, kind).project, kind, node_id, with_deleted=True)
    with refusals_as_messages(request):
        services.restore(request.user, project_id, kind, node_id)
        messages.success(request, _("“%(name)s” is back.") % {"name": _name(node)})
    return redirect(way_back(request, project_id, kind, node))


@form_page
@project_form
def symbols(request: HttpRequest, project_id: int) -> HttpResponse:
    right = Right.FACILITATE if request.method == "POST" else Right.VIEW
    access = access_to(request.user, project_id, right)
    form = SymbolForm(posted(request))
    if form.is_valid():
        with refusals_on(form):
            services.add_symbol(request.user, project_id, **form.cleaned_data)
            return redirect("structure:symbols", project_id)
    context = {"form": form, "symbols": access.project.special_symbols.all()}
    return render(request, "structure/symbols.html", access.context | context)


@form_page
@project_form
def symbol(request: HttpRequest, project_id: int, symbol_id: int) -> HttpResponse:
    access = access_to(request.user, project_id, Right.FACILITATE)
    form = SymbolForm(
        posted(request), instance=find(access.project.special_symbols.all(), symbol_id)
    )
    back = reverse("structure:symbols", args=[project_id])
    if form.is_valid():
        with refusals_on(form):
            services.update_symbol(request.user, project_id, symbol_id, **form.changes)
            return redirect(back)
    context = {"form": form, "title": _("Special symbol"), "back": back}
    return render(request, "structure/form.html", access.context | context)


@require_POST
@project_form
def delete_symbol(request: HttpRequest, project_id: int, symbol_id: int) -> HttpResponse:
    with refusals_as_messages(request):
        services.delete_symbol(request.user, project_id, symbol_id)
    return redirect("structure:symbols", project_id)


def _access(request: HttpRequest, project_id: int, kind: str) -> Access:
    right = Right.CONTRIBUTE if kind == CHAIN else Right.FACILITATE
    access = access_to(request.user, project_id, right)
    if kind not in FORMS:
        raise NotFound
    return access


def _editable(access: Access, kind: str, pk: int) -> Any:
    try:
        node = look_up(access.project, kind, pk)
    except NotFound:
        raise NotFound(_("This is not in this project's structure, or has been deleted.")) from None
    return require_editable(access, node) if kind == CHAIN else node


def _above(node: Any) -> Any:
    return node.failure if isinstance(node, FailureMode) else node.above


def _name(node: Any) -> str:
    is_cause = isinstance(node, FailureMode) and node.failure_id and node.cause
    return short(node.cause if is_cause else node)


def _goes_with(kind: str, going: consequences.Consequences) -> str:
    """A chain counts itself, which would read as one more cause."""
    return (replace(going, chains=0) if kind == CHAIN else going).sentence


def _back_to_parent(
    request: HttpRequest, project_id: int, kind: str, parent: Any, **more: str
) -> str:
    above = kind if kind == "control_line" or not parent else parent._meta.model_name
    return way_back(request, project_id, above, parent, **more)


def _moved(
    request: HttpRequest,
    project_id: int,
    kind: str,
    node: Any,
    made: services.Move | None,
    **more: str,
) -> HttpResponse:
    if made is None:
        messages.info(request, _("“%(name)s” stays where it is.") % {"name": _name(node)})
        return redirect(way_back(request, project_id, kind, node))
    going = consequences.of_move(request.user, project_id, kind, node.pk)
    text = _("“%(name)s” was moved.") % {"name": _name(node)}
    action = reverse("structure:undo_move", args=[project_id, kind, node.pk])
    mark = offer_undo(
        request, f"{text} {_goes_with(kind, going)}", action, token=made.token, **more
    )
    return redirect(way_back(request, project_id, kind, node, undo=mark))


def _form(
    request: HttpRequest, access: Access, form: NodeForm, title: str, back: str
) -> HttpResponse:
    context: dict[str, Any] = {"form": form, "title": title, "back": back, "under": form.parent}
    if form.kind == "control_line":
        context["entry"] = plan.entry_of(access.project, form.parent.pk)
    return render(request, "structure/form.html", access.context | context)
