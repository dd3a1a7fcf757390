from django.urls import include, path

from apps.rating.views import answers, room, rounds, sheets

app_name = "rating"
urlpatterns = [
    path(
        "projects/<int:project_id>/rate/",
        include(
            [
                path("", sheets.rate, name="rate"),
                path("actions/", sheets.rate_actions, name="actions"),
                path("paper/<int:member_id>/", sheets.paper, name="paper"),
                path("answers/", answers.save, name="save"),
                path("status/", answers.status, name="status"),
                path("room/", room.room, name="room"),
                path("start/", rounds.start, name="start"),
                path("reveal/", room.reveal, name="reveal"),
            ]
        ),
    ),
]
