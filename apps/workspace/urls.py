from django.urls import include, path

from apps.workspace import my_work

app_name = "workspace"

urlpatterns = [
    path("", include("apps.workspace.overview.urls")),
    path("my-work/", my_work.my_work, name="my_work"),
]
