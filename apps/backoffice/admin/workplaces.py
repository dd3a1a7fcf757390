import re
from typing import Any

from django.contrib import admin
from django.http import HttpRequest
from django.utils.translation import gettext_lazy as _

from apps.accounts.models import User
from apps.backoffice.admin.base import ID, Link, ServiceAdmin, actor, admin_url
from apps.backoffice.forms.base import ChangesForm
from apps.backoffice.listing import WorkplaceFilter
from apps.core.forms import AlphabeticalChoiceField
from apps.projects.models import Project
from apps.workplaces.access import access_to_workplace
from apps.workplaces.models import Person, Workplace
from apps.workplaces.services import people, workplaces


@admin.register(Workplace)
class WorkplaceAdmin(ServiceAdmin):
    introduction = _("Every workplace, whoever looks after it. Whoever adds one manages it.")
    add_label = _("Add a workplace")
    deletion_note = _("Its projects stay, each with the record that it has.")
    list_display = ["name", "employer", "registration_number", "activity_code", "hazard_class"]
    list_filter = ["hazard_class"]
    search_fields = ["name", "employer", "address", "registration_number", "activity_code"]
    ordering = ["name"]
    alphabetical = ["name", "employer"]

    form = ChangesForm
    fields = [
        ("name", "employer"),
        "address",
        ("registration_number", "activity_code", "hazard_class"),
        "departments",
    ]

    def save_model(self, request: HttpRequest, obj: Workplace, form: Any, change: bool) -> None:
        if change:
            workplaces.update_workplace(request.user, obj.pk, **form.changes)
        else:
            obj.pk = workplaces.create_workplace(request.user, own_role="", **form.changes).pk

    def delete_model(self, request: HttpRequest, obj: Workplace) -> None:
        workplaces.delete_workplace(request.user, obj.pk)

    def links(self, request: HttpRequest, row: Workplace) -> list[Link]:
        links: list[Link] = [
            (label, admin_url(model, "changelist", workplace=row.pk))
            for label, model in ((_("People"), Person), (_("Projects"), Project))
        ]
        if row.people.filter(user=actor(request)).exists():
            links.insert(0, (_("Open the workplace"), row.get_absolute_url()))
        return links


class WorkplacePersonForm(ChangesForm):
    place = AlphabeticalChoiceField(Workplace.objects.all(), label=_("Workplace"))

    def __init__(self, *args: Any, **options: Any) -> None:
        super().__init__(*args, **options)
        if self.instance.pk:
            del self.fields["place"]
        if account := self.fields.get("user"):
            usable = User.objects.filter(is_guest=False, is_active=True)
            present = User.objects.filter(pk=self.instance.user_id or 0)
            account.queryset = usable | present  # type: ignore[attr-defined]


@admin.register(Person)
class WorkplacePersonAdmin(ServiceAdmin):
    introduction = _("Who has which role at which workplace, and who can open or change it.")
    add_label = _("Add a person")
    deletion_note = _("Their seats in projects stay, and so do approved revisions.")
    path_to_workplace = "workplace"
    list_display = ["name", "workplace", "role", "title", "user", "manages"]
    list_filter = [WorkplaceFilter, "role", "manages"]
    list_select_related = ["workplace", "user"]
    search_fields = ["name", "title", "certificate_number", "user__username", "workplace__name"]
    ordering = ["name"]
    alphabetical = ["name", "title"]

    form = WorkplacePersonForm
    facts = ["workplace"]

    def get_fields(self, request: HttpRequest, obj: Any = None) -> Any:
        place = [] if obj else ["place"]
        return [*place, ("name", "role"), ("title", "certificate_number"), "user", "manages"]

    def _lock(self, request: HttpRequest, object_id: str) -> None:
        if re.fullmatch(ID, object_id):
            for pk in Person.objects.filter(pk=object_id).values_list("workplace", flat=True):
                access_to_workplace(request.user, pk, lock=True)

    def save_model(self, request: HttpRequest, obj: Person, form: Any, change: bool) -> None:
        values = form.changes
        if "user" in values:
            values["username"] = getattr(values.pop("user"), "username", "")
        if change:
            people.update_person(request.user, obj.workplace_id, obj.pk, **values)
        else:
            obj.pk = people.add_person(request.user, values.pop("place").pk, **values).pk

    def delete_model(self, request: HttpRequest, obj: Person) -> None:
        people.remove_person(request.user, obj.workplace_id, obj.pk)

    def links(self, request: HttpRequest, row: Person) -> list[Link]:
        return [(_("Workplace"), admin_url(Workplace, "change", row.workplace_id))]
