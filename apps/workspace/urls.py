from django.urls import include, path

from apps.workspace import my_work, risk_model

app_name = "workspace"

urlpatterns = [
    path("", include("apps.workspace.overview.urls")),
    path("my-work/", my_work.my_work, name="my_work"),
    path("projects/<int:project_id>/settings/risk-model/", risk_model.switch, name="risk_model"),
]
