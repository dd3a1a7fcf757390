from django.urls import include, path

from apps.sensitivity.views import analyses, scenarios, verdict

app_name = "sensitivity"
urlpatterns = [
    path(
        "projects/<int:project_id>/sensitivity/",
        include(
            [
                path("", verdict.index, name="index"),
                path("run/", analyses.start_all, name="start_all"),
                path("run/<slug:kind>/", analyses.start, name="start"),
                path("<int:analysis_id>/", analyses.analysis, name="analysis"),
                path("<int:analysis_id>/progress/", analyses.progress, name="progress"),
                path("<int:analysis_id>/cancel/", analyses.cancel, name="cancel"),
                path("scenarios/", scenarios.scenarios, name="scenarios"),
                path("scenarios/<int:scenario_id>/", scenarios.scenarios, name="scenario"),
                path(
                    "scenarios/<int:scenario_id>/delete/", scenarios.delete, name="delete_scenario"
                ),
            ]
        ),
    ),
]
