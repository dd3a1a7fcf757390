from django.urls import include, path

from apps.results import views
from apps.results.comparison.views import comparison
from apps.results.hybrid import views as hybrid

app_name = "results"

in_results = [
    path("", views.ranking, name="ranking"),
    path("thresholds/", hybrid.thresholds, name="thresholds"),
    path("scale-bounds/", hybrid.use_scale_bounds, name="use_scale_bounds"),
    path("dismiss-notice/<int:notice_version>/", hybrid.dismiss_notice, name="dismiss_notice"),
    path("<int:failure_mode_id>/", views.failure_mode, name="failure_mode"),
]

urlpatterns = [
    path("projects/<int:project_id>/results/", include(in_results)),
    path("projects/<int:project_id>/methods/", comparison, name="comparison"),
]
