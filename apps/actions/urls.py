from django.urls import URLPattern, URLResolver, include, path

from apps.actions.views import actions, after, covering, documents, plan

app_name = "actions"

in_action = [
    path("", actions.action, name="action"),
    path("edit/", actions.edit_action, name="edit_action"),
    path("drop/", actions.drop_action, name="drop_action"),
    path("delete/", actions.delete_action, name="delete_action"),
    path("check/", actions.record_check, name="record_check"),
    path("photos/<int:photo_id>/remove/", actions.remove_evidence, name="remove_evidence"),
    path("documents/<int:document_id>/", documents.document, name="document"),
    path("documents/<int:document_id>/remove/", documents.remove_document, name="remove_document"),
    path("cover/", covering.cover, name="cover"),
    path("take-off/", covering.take_off, name="take_off"),
    path("ask-again/", actions.open_rerating, name="open_rerating"),
    path("reveal/", actions.reveal_rerating, name="reveal_rerating"),
]

in_plan: list[URLPattern | URLResolver] = [
    path("", plan.action_plan, name="action_plan"),
    path("add/<int:failure_mode_id>/", plan.add_action, name="add_action"),
    path("accept/<int:failure_mode_id>/", plan.accept_risk, name="accept_risk"),
    path(
        "acceptances/<int:acceptance_id>/withdraw/",
        plan.withdraw_acceptance,
        name="withdraw_acceptance",
    ),
    path("<int:action_id>/", include(in_action)),
]

urlpatterns = [
    path("projects/<int:project_id>/actions/", include(in_plan)),
    path("projects/<int:project_id>/rate/after/<int:action_id>/", after.after, name="after"),
]
