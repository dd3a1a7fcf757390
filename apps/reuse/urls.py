from django.urls import include, path

from apps.reuse.views import checklists, foundations, suggestions, templates

app_name = "reuse"
in_project = [
    path("copy/clean/", templates.next_client, name="next_client"),
    path("copy/template/", templates.save, name="save_template"),
    path("worksheet/templates/<int:template_id>/", templates.add, name="add_template"),
    path("worksheet/checklists/", checklists.index, name="checklists"),
    path("worksheet/checklists/<slug:checklist>/", checklists.checklist, name="checklist"),
    path("record/revisions/<int:number>/start/", foundations.start, name="start_from_revision"),
    path("foundation/", foundations.differences, name="foundation"),
    path("foundation/decide/", foundations.decide, name="decide"),
    path("foundation/attach/", foundations.attach, name="attach"),
    path("foundation/undo/<int:removal_id>/", foundations.undo_removal, name="undo_removal"),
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
