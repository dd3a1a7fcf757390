"""They join the worksheet's other routes in the namespace `projects`."""

from django.urls import include, path

from apps.workspace.sheet import views

in_worksheet = [
    path("", views.worksheet, name="worksheet"),
    path("cells/", views.save_cells, name="save_cells"),
    path("<int:failure_mode_id>/duplicate/", views.duplicate_row, name="duplicate_row"),
]

urlpatterns = [path("projects/<int:project_id>/worksheet/", include(in_worksheet))]
