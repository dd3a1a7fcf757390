from typing import Any

from django.contrib import admin
from django.urls import include, path

from apps.projects import urls as projects
from apps.reuse import urls as reuse
from apps.workspace.sheet import urls as sheet

# The worksheet's page shows ratings and actions, so an app above theirs draws it.
in_projects: list[Any] = [*projects.urlpatterns, *sheet.urlpatterns, *reuse.in_worksheet]

urlpatterns = [
    path("", include("apps.rating.urls")),  # first, since most requests are for these
    path("", include("apps.accounts.urls")),
    path("", include("apps.library.urls")),
    path("", include((in_projects, projects.app_name))),
    path("", include("apps.results.urls")),
    path("", include("apps.rating.discussion.urls")),
    path("", include("apps.actions.urls")),
    path("", include("apps.site_walk.urls")),
    path("", include("apps.sensitivity.urls")),
    path("", include("apps.reuse.urls")),
    path("", include("apps.incidents.urls")),
    path("", include("apps.exchange.urls")),
    path("", include("apps.structure.urls")),
    path("", include("apps.worksheets.urls")),
    path("", include("apps.approvals.urls")),
    path("", include("apps.reports.urls")),
    path("", include("apps.reminders.urls")),
    path("", include("apps.workspace.urls")),
    path("", include("apps.workspace.workplaces.urls")),
    path("", include("apps.operations.urls")),
    path("api/v1/", include("apps.api.urls")),
    path("admin/", admin.site.urls),
]

handler400 = "apps.core.views.bad_request"
handler404 = "apps.core.views.not_found"
handler500 = "apps.core.views.server_error"
