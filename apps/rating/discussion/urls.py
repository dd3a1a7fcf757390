from django.urls import include, path

from apps.rating.discussion import views

app_name = "discussion"

in_discussion = [
    path("", views.reveal, name="reveal"),
    path("<int:failure_mode_id>/", views.failure_mode, name="failure_mode"),
    path("put-forward/", views.put_forward, name="put_forward"),
    path("comments/<int:comment_id>/delete/", views.delete_comment, name="delete_comment"),
]

urlpatterns = [path("projects/<int:project_id>/discussion/", include(in_discussion))]
