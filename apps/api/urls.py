from django.urls import path
from drf_spectacular.views import SpectacularJSONAPIView

from apps.api.routes import studies

app_name = "api"
urlpatterns = [
    path("schema/", SpectacularJSONAPIView.as_view(), name="schema"),
    path("projects/import/", studies.StudyImport.as_view(), name="import"),
    path("projects/<int:project_id>/results/", studies.Results.as_view(), name="results"),
    path("projects/<int:project_id>/export/", studies.StudyExport.as_view(), name="export"),
]
