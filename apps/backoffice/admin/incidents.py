from typing import Any

from django.contrib import admin
from django.db.models import QuerySet
from django.http import HttpRequest
from django.utils.text import Truncator
from django.utils.translation import gettext_lazy as _

from apps.backoffice.admin.base import ReadOnlyAdmin
from apps.backoffice.listing import WorkplaceFilter
from apps.incidents.models import Incident


@admin.register(Incident)
class IncidentAdmin(ReadOnlyAdmin):
    introduction = _("What was reported at every workplace. Its own people review it there.")
    path_to_workplace = "workplace"
    list_display = ["summary", "workplace", "department", "happened_on", "standing"]
    facts = [
        *("workplace", "text", "department", "happened_on", "happened_at", "reporter_name"),
        *("reported_at", "from_poster", "standing", "hazard", "dismissal_reason"),
    ]
    list_filter = [WorkplaceFilter]
    search_fields = ["text", "department", "workplace__name"]

    def get_queryset(self, request: HttpRequest) -> QuerySet[Incident]:
        incidents: Any = super().get_queryset(request)
        return incidents.with_status().select_related("workplace", "link__failure_mode")

    @admin.display(description=_("what happened"))
    def summary(self, incident: Incident) -> str:
        return Truncator(incident.text).chars(100)

    @admin.display(description=_("status"))
    def standing(self, incident: Incident) -> str:
        return incident.status_label

    @admin.display(description=_("Hazard"))
    def hazard(self, incident: Incident) -> str:
        return str(incident.link or "")
