"""Django's admin, writing through our services and drawn with our components."""

import re
from collections.abc import Callable, Iterable, Sequence
from typing import Any, cast

from django.contrib import admin, messages
from django.contrib.admin.helpers import ACTION_CHECKBOX_NAME
from django.contrib.admin.utils import unquote
from django.db import transaction
from django.db.models import Field, FloatField, ForeignKey, Model, QuerySet
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect
from django.urls import reverse
from django.utils.decorators import method_decorator
from django.utils.http import urlencode
from django.utils.translation import get_language, gettext, ngettext
from django_stubs_ext import StrOrPromise

from apps.accounts.models import User
from apps.backoffice.forms.base import PanelForm, Section
from apps.backoffice.listing import Listing
from apps.core import history
from apps.core.clashes import BASIS, basis_of, require_basis
from apps.core.errors import Conflict, Invalid, NotFound, Refusal
from apps.core.forms import AlphabeticalChoiceField, NumberField
from apps.core.repeats import once
from apps.core.searching import holding_every_word
from apps.core.text import sort_key
from apps.projects.access import access_to
from apps.projects.models import Project

Link = tuple[StrOrPromise, str]

ID = "[0-9]{1,18}"


def actor(request: HttpRequest) -> User:
    return cast(User, request.user)


def admin_url(model: type[Model], page: str, *args: Any, **query: Any) -> str:
    url = reverse(f"admin:{model._meta.app_label}_{model._meta.model_name}_{page}", args=args)
    return f"{url}?{urlencode(query)}" if query else url


class ServiceAdmin(admin.ModelAdmin[Any]):
    """Subclasses call a service in `save_model` and `delete_model`."""

    introduction: StrOrPromise = ""
    add_label: StrOrPromise = ""
    deletion_note: StrOrPromise = ""
    facts: Sequence[str] = ()
    """What a record's page shows above its form. Named like `list_display`."""
    alphabetical: Sequence[str] = ()
    """The text columns, which sort by the reader's alphabet."""

    path_to_project = ""
    """The look-up from a row to its project, if it has one."""

    form = PanelForm
    empty_value_display = "—"
    list_per_page = 50
    list_max_show_all = 0
    show_facets = admin.ShowFacets.NEVER
    show_full_result_count = False
    view_on_site = False

    # Lists

    def get_changelist(self, request: HttpRequest, **options: Any) -> type[Listing]:
        return Listing

    def get_search_results(
        self, request: HttpRequest, queryset: QuerySet[Any], search_term: str
    ) -> tuple[QuerySet[Any], bool]:
        return queryset.filter(holding_every_word(search_term, self.search_fields)), False

    def lookup_allowed(self, lookup: str, value: str, request: Any = None) -> bool:
        """Django allows any column, which would let a URL probe those that no page shows."""
        return any(
            lookup == getattr(offered, "parameter_name", f"{offered}__exact")
            for offered in self.list_filter
        )

    def sort_keys(self, request: HttpRequest, rows: QuerySet[Any], column: str) -> dict[int, Any]:
        """By id, for an order that the database cannot give: Ç after C, and 2 before 10."""
        if column not in self.alphabetical:
            return {}
        language = get_language()
        return {pk: sort_key(text, language) for pk, text in rows.values_list("pk", column)}

    def prepare_rows(self, request: HttpRequest, rows: Sequence[Any]) -> None:
        """Fetch, once for the whole page, what the columns need besides the rows."""

    def get_actions(self, request: HttpRequest) -> dict[str, Any]:
        actions = super().get_actions(request)
        actions.pop("delete_selected", None)
        return actions

    def response_action(self, request: HttpRequest, queryset: QuerySet[Any]) -> Any:
        if not all(re.fullmatch(ID, pk) for pk in request.POST.getlist(ACTION_CHECKBOX_NAME)):
            raise Invalid(gettext("Tick rows of this list."), place=ACTION_CHECKBOX_NAME)
        return super().response_action(request, queryset)

    def apply_to(
        self,
        request: HttpRequest,
        rows: Iterable[Any],
        service: Callable[[Any], object],
        *,
        report: bool = True,
    ) -> None:
        """One row's refusal is reported, and does not stop the others."""
        done = 0
        for row in rows:
            try:
                with transaction.atomic():
                    service(self._as_seen(request, row.pk))
            except Refusal as refusal:
                messages.error(request, f"{row}: {refusal.message}")
            else:
                done += 1
        if done and report:
            text = ngettext("Done for %(count)d row.", "Done for %(count)d rows.", done)
            messages.success(request, text % {"count": done})

    # Pages that have gone stale

    def basis(self, row: Any) -> str:
        """What a button for this row rests on. Signing in changes nothing that one does."""
        return basis_of(history.snapshot(row) | {"last_login": None})

    def _lock(self, request: HttpRequest, object_id: str) -> None:
        if not re.fullmatch(ID, object_id):
            return
        rows = self.model._default_manager.filter(pk=object_id)
        if path := "pk" if self.model is Project else self.path_to_project:
            for project_id in rows.values_list(path, flat=True):
                access_to(request.user, project_id, lock=True)
        else:
            list(rows.select_for_update(no_key=True))

    def _as_seen(self, request: HttpRequest, pk: int) -> Any:
        """The row, locked, unless it has changed since the page offered the button."""
        self._lock(request, str(pk))
        row = self.get_object(request, str(pk))
        if row is None:
            raise NotFound
        message = gettext(
            "Someone else has changed this since you opened the page, so it was kept."
        )
        require_basis(request, self.basis(row), message, name=f"{BASIS}-{pk}")
        return row

    # A record's page

    def get_object(self, request: HttpRequest, object_id: str, from_field: Any = None) -> Any:
        """By id alone: `?_to_field=` is for pop-up windows, which the panel does not have."""
        return super().get_object(request, object_id)

    def links(self, request: HttpRequest, row: Any) -> list[Link]:
        return []

    def notice(self, row: Any) -> StrOrPromise:
        return ""

    def formfield_for_dbfield(self, db_field: Field, request: Any, **options: Any) -> Any:
        """Plain controls: the admin's own need its scripts and pop-up windows."""
        if isinstance(db_field, FloatField):
            options["form_class"] = NumberField
        elif isinstance(db_field, ForeignKey):
            options["form_class"] = AlphabeticalChoiceField
        return db_field.formfield(**options)

    def get_form(self, request: Any, obj: Any = None, change: bool = False, **options: Any) -> Any:
        form: Any = super().get_form(request, obj, change, **options)
        form.refusal = getattr(request, "refusal", None)
        return form

    @method_decorator(once)
    def changeform_view(
        self, request: Any, object_id: Any = None, *args: Any, **options: Any
    ) -> HttpResponse:
        if request.method == "POST" and object_id:
            self._lock(request, object_id)
        try:
            return super().changeform_view(request, object_id, *args, **options)
        except (Invalid, Conflict) as refusal:
            # The transaction has rolled back. This time the form fails, with the reason.
            request.refusal = refusal
            return super().changeform_view(request, object_id, *args, **options)

    def render_change_form(
        self, request: HttpRequest, context: dict[str, Any], *args: Any, **options: Any
    ) -> HttpResponse:
        row, form = context["original"], context["adminform"].form
        editable = row is None or self.has_change_permission(request, row)
        context |= {"pages": self, "form": form, "facts": [], "sections": []}
        if editable:
            context["sections"] = self._sections(request, row, form) + form.extra_sections()
        if row is not None:
            if form.is_bound:  # the form has written the refused input into the row
                row = context["original"] = self.get_object(request, str(row.pk))
            self.prepare_rows(request, [row])
            context |= {
                "facts": [*self.facts, *([] if editable else context["adminform"].readonly_fields)],
                "links": self.links(request, row),
                "notice": self.notice(row),
                "basis": self.basis(row),
            }
        return super().render_change_form(request, context, *args, **options)

    def _sections(self, request: HttpRequest, row: Any, form: PanelForm) -> list[Section]:
        return [
            Section(
                title,
                fieldset.get("description"),
                [
                    [form[name] for name in ([line] if isinstance(line, str) else line)]
                    for line in fieldset["fields"]
                ],
            )
            for title, fieldset in self.get_fieldsets(request, row)
        ]

    def get_deleted_objects(self, objs: Any, request: HttpRequest) -> Any:
        """Django would list every related row, blind ratings among them."""
        return [], {}, set(), []

    @method_decorator(once)
    def delete_view(self, request: HttpRequest, object_id: str, extra_context: Any = None) -> Any:
        row = self.get_object(request, object_id)
        if request.method == "POST" and row and self.has_delete_permission(request, row):
            self._as_seen(request, row.pk)
        return super().delete_view(request, object_id, extra_context)

    def render_delete_form(self, request: HttpRequest, context: dict[str, Any]) -> HttpResponse:
        context |= {"pages": self, "basis": self.basis(context["object"])}
        return super().render_delete_form(request, context)

    # History is written by the services, so Django's own log stays empty.

    def history_view(self, request: HttpRequest, object_id: str, extra_context: Any = None) -> Any:
        row = self.get_object(request, unquote(object_id))
        if row is None:
            raise NotFound
        query = urlencode({"record": f"{self.opts.label_lower}:{row.pk}"})
        return redirect(f"{reverse('admin:core_change_changelist')}?{query}")

    def log_addition(self, *_entry: Any) -> Any:
        return None

    def log_change(self, *_entry: Any) -> Any:
        return None

    def log_deletions(self, *_entry: Any) -> Any:
        return None


class ReadOnlyAdmin(ServiceAdmin):
    """For everyone, administrators too."""

    def has_add_permission(self, request: HttpRequest) -> bool:
        return False

    def has_change_permission(self, request: HttpRequest, obj: Any = None) -> bool:
        return False

    def has_delete_permission(self, request: HttpRequest, obj: Any = None) -> bool:
        return False

    def get_fieldsets(self, request: HttpRequest, obj: Any = None) -> Any:
        return []


def closed_notice() -> str:
    return gettext("This project is approved and closed. Start a new revision to change it.")
