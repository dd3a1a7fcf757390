from django.urls import include, path

from apps.reports import views

app_name = "reports"

in_project = [
    path("", views.index, name="index"),
    path("choice/", views.choice, name="choice"),
    path("now/", views.now, name="now"),
    path("start/", views.start, name="start"),
    path("progress/", views.progress, name="progress"),
    path("<int:report_id>/", views.file, name="file"),
    path("<int:report_id>/cancel/", views.cancel, name="cancel"),
]

urlpatterns = [path("projects/<int:project_id>/reports/", include(in_project))]
