from django.urls import URLPattern, URLResolver, include, path

from apps.incidents.views import posters, public, reports, reviews

app_name = "incidents"

in_incident = [
    path("", reviews.incident, name="incident"),
    path("photo.jpg", reports.photo, name="photo"),
    path("link/", reviews.link, name="link"),
    path("dismiss/", reviews.dismiss, name="dismiss"),
    path("correct/", reviews.correct, name="correct"),
    path("undo/", reviews.undo, name="undo"),
    path("delete/", reviews.delete, name="delete"),
]

in_workplace: list[URLPattern | URLResolver] = [
    path("", reports.incidents, name="list"),
    path("new/", reports.record, name="record"),
    path("foresight/", reports.foreseen, name="foresight"),
    path("poster/", posters.poster, name="poster"),
    path("<int:incident_id>/", include(in_incident)),
]

urlpatterns = [
    path("tell/<str:secret>/", public.tell, name="tell"),  # core.logs hides what follows "tell"
    path("workplaces/<int:workplace_id>/incidents/", include(in_workplace)),
]
