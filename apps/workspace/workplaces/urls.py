"""Every page in the namespace `workplaces`."""

from django.urls import include, path

from apps.workplaces import views as forms
from apps.workspace.workplaces import linking, views

app_name = "workplaces"

in_workplace = [
    path("", views.workplace, name="workplace"),
    path("history/", views.history, name="history"),
    path("details/", forms.details, name="details"),
    path("delete/", forms.delete, name="delete"),
    path("logo/", forms.change_logo, name="change_logo"),
    path("logo.jpg", forms.logo, name="logo"),
    path("people/new/", forms.person, name="add_person"),
    path("people/<int:person_id>/", forms.person, name="person"),
    path("people/<int:person_id>/remove/", forms.remove_person, name="remove_person"),
    path("projects/new/", forms.start_project, name="start_project"),
]

urlpatterns = [
    path("workplaces/", views.workplaces, name="list"),
    path("workplaces/new/", forms.create, name="create"),
    path("workplaces/<int:workplace_id>/", include(in_workplace)),
    path("projects/<int:project_id>/record/workplace/", linking.link, name="link"),
]
