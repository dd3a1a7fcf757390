from django.urls import path

from apps.api import reference
from apps.api.routes import (
    account,
    actions,
    agreed_ratings,
    approval,
    comparisons,
    discussion,
    failure_modes,
    history,
    library,
    photos,
    projects,
    ratings,
    reports,
    results,
    risk_models,
    room,
    rounds,
    sensitivity,
    study_files,
    team,
    worksheets,
)

app_name = "api"
# In the order of a session, which the schema and its page keep.
urlpatterns = [
    path("docs/", reference.docs, name="docs"),
    path("schema/", reference.schema, name="schema"),
    *study_files.urlpatterns,
    *projects.urlpatterns,
    *risk_models.urlpatterns,
    *team.urlpatterns,
    *room.urlpatterns,
    *comparisons.urlpatterns,
    *failure_modes.urlpatterns,
    *worksheets.urlpatterns,
    *rounds.urlpatterns,
    *ratings.urlpatterns,
    *discussion.urlpatterns,
    *agreed_ratings.urlpatterns,
    *results.urlpatterns,
    *sensitivity.urlpatterns,
    *actions.urlpatterns,
    *photos.urlpatterns,
    *approval.urlpatterns,
    *reports.urlpatterns,
    *history.urlpatterns,
    *account.urlpatterns,
    *library.urlpatterns,
]
