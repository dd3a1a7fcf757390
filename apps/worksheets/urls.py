from django.urls import path

from apps.worksheets import views
from apps.worksheets.grouping import views as grouping

app_name = "worksheets"

urlpatterns = [
    path("import/", views.upload, name="upload"),
    path("import/<int:upload_id>/", views.preview, name="preview"),
    path("projects/<int:project_id>/worksheet/import/", views.upload, name="upload_into"),
    path(
        "projects/<int:project_id>/worksheet/exports/", views.export_options, name="export_options"
    ),
    path(
        "projects/<int:project_id>/worksheet/template.<slug:file_format>",
        views.project_template,
        name="project_template",
    ),
    path("projects/<int:project_id>/worksheet/group/", grouping.group, name="group"),
    path(
        "projects/<int:project_id>/worksheet/group/<int:grouping_id>/undo/",
        grouping.undo,
        name="undo_grouping",
    ),
    # Without a format, each is XLSX.
    path("import/template/", views.template, name="template"),
    path("import/template.<slug:file_format>", views.template, name="template"),
    path("projects/<int:project_id>/worksheet/export/", views.export, name="export"),
    path("projects/<int:project_id>/worksheet.<slug:file_format>", views.export, name="export"),
]
