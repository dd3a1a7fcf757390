from django.urls import include, path

from apps.results import views

app_name = "results"

in_results = [
    path("", views.ranking, name="ranking"),
    path("thresholds/", views.thresholds, name="thresholds"),
    path("scale-bounds/", views.use_scale_bounds, name="use_scale_bounds"),
    path("dismiss-notice/<int:notice_version>/", views.dismiss_notice, name="dismiss_notice"),
    path("<int:failure_mode_id>/", views.failure_mode, name="failure_mode"),
]

urlpatterns = [path("projects/<int:project_id>/results/", include(in_results))]
