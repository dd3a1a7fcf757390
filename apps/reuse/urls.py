from django.urls import include, path

from apps.reuse.views import checklists, suggestions, templates

app_name = "reuse"
in_project = [
    path("copy/clean/", templates.next_client, name="next_client"),
    path("copy/template/", templates.save, name="save_template"),
    path("worksheet/templates/<int:template_id>/", templates.add, name="add_template"),
    path("worksheet/checklists/", checklists.index, name="checklists"),
    path("worksheet/checklists/<slug:checklist>/", checklists.checklist, name="checklist"),
]
urlpatterns = [
    path("templates/", templates.index, name="templates"),
    path("templates/<int:template_id>/", templates.template, name="template"),
    path("templates/<int:template_id>/share/", templates.share, name="share_template"),
    path("templates/<int:template_id>/delete/", templates.delete, name="delete_template"),
    path("projects/<int:project_id>/", include(in_project)),
]
# It keeps the name that it had in release 1.0, "projects:suggestions".
in_worksheet = [
    path(
        "projects/<int:project_id>/worksheet/suggestions/",
        suggestions.suggestions,
        name="suggestions",
    )
]
