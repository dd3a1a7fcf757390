from django.urls import URLPattern, URLResolver, include, path

from apps.workspace.views import actions, actions_plan, my_work

app_name = "workspace"

in_action = [
    path("", actions.action, name="action"),
    path("edit/", actions.edit_action, name="edit_action"),
    path("drop/", actions.drop_action, name="drop_action"),
    path("delete/", actions.delete_action, name="delete_action"),
    path("check/", actions.record_check, name="record_check"),
    path("photos/<int:photo_id>/remove/", actions.remove_evidence, name="remove_evidence"),
    path("ask-again/", actions.open_rerating, name="open_rerating"),
    path("reveal/", actions.reveal_rerating, name="reveal_rerating"),
]

in_plan: list[URLPattern | URLResolver] = [
    path("", actions_plan.action_plan, name="action_plan"),
    path("add/<int:failure_mode_id>/", actions_plan.add_action, name="add_action"),
    path("accept/<int:failure_mode_id>/", actions_plan.accept_risk, name="accept_risk"),
    path(
        "acceptances/<int:acceptance_id>/withdraw/",
        actions_plan.withdraw_acceptance,
        name="withdraw_acceptance",
    ),
    path("<int:action_id>/", include(in_action)),
]

urlpatterns = [
    path("", include("apps.workspace.overview.urls")),
    path("my-work/", my_work.my_work, name="my_work"),
    path("projects/<int:project_id>/actions/", include(in_plan)),
]
