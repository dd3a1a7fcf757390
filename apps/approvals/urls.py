from django.urls import include, path

from apps.approvals.views import history, record, revisions

app_name = "approvals"

in_project = [
    path("record/", record.record, name="record"),
    path("record/details/", record.details, name="details"),
    path("record/approvers/", record.signatories, name="signatories"),
    path("record/approve/", record.approve, name="approve"),
    path("record/withdraw/", record.withdraw_signature, name="withdraw_signature"),
    path("record/reopen/", record.reopen, name="reopen"),
    path("record/revisions/<int:number>/", revisions.revision, name="revision"),
    path("record/compare/", revisions.compare, name="compare"),
    path("history/", history.history, name="history"),
    path("history/<int:failure_mode_id>/", history.history, name="failure_mode_history"),
]

urlpatterns = [path("projects/<int:project_id>/", include(in_project))]
