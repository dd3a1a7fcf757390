from django.urls import path

from apps.workspace.overview import views

urlpatterns = [
    path("", views.project_list, name="projects"),
    path("projects/<int:project_id>/", views.overview, name="project"),
]
