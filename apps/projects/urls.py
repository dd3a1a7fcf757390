from django.urls import URLPattern, URLResolver, include, path

from apps.projects.views import (
    admission,
    comparisons,
    competence,
    join,
    join_room,
    photos,
    project,
    team,
    worksheet,
)

app_name = "projects"

in_worksheet = [
    path("add/", worksheet.add_rows, name="add_rows"),
    path("save/", worksheet.save_rows, name="save_rows"),
    path("<int:failure_mode_id>/move/", worksheet.move_row, name="move_row"),
    path("<int:failure_mode_id>/delete/", worksheet.delete_row, name="delete_row"),
    path("<int:failure_mode_id>/restore/", worksheet.restore_row, name="restore_row"),
    path("<int:failure_mode_id>/catalogue/", worksheet.add_to_catalogue, name="add_to_catalogue"),
    path("<int:failure_mode_id>/photos/", photos.add, name="add_photo"),
    path("photos/<int:photo_id>/caption/", photos.caption, name="caption_photo"),
    path("photos/<int:photo_id>/remove/", photos.remove, name="remove_photo"),
]

in_team = [
    path("", team.team, name="team"),
    path("add/", team.add_member, name="add_member"),
    path("weights/", team.weighting, name="weighting"),
    path("invite/", team.cards, name="cards"),
    path("room-code/", admission.room_code, name="room_code"),
    path("join-requests/<int:request_id>/", admission.answer, name="answer_join"),
    path("<int:member_id>/", team.member, name="member"),
    path("<int:member_id>/end-access/", team.end_access, name="end_access"),
    path("<int:member_id>/remove/", team.remove_member, name="remove_member"),
    path("<int:member_id>/competence/", competence.competence, name="competence"),
    path("experts/", competence.experts, name="experts"),
    path("experts/from-library/", competence.add_saved_experts, name="add_saved_experts"),
    path("experts/<int:expert_id>/remove/", competence.remove_expert, name="remove_expert"),
    path("shortlist/", comparisons.shortlist, name="shortlist"),
    path("compare/<slug:topic>/", comparisons.compare, name="compare"),
    path("compare/<slug:topic>/remember/", comparisons.remember, name="remember_comparisons"),
    path("compare/<slug:topic>/<int:person_id>/", comparisons.compare, name="compare_for"),
]

in_project: list[URLPattern | URLResolver] = [
    path("settings/", project.settings, name="settings"),
    path("settings/archive/", project.archive, name="archive"),
    path("worksheet/", include(in_worksheet)),
    path("team/", include(in_team)),
    path("photos/<slug:sha256>.jpg", photos.photo, name="photo"),
    path("photos/<slug:sha256>.small.jpg", photos.photo, {"thumbnail": True}, name="thumbnail"),
]

urlpatterns = [
    path("join/<slug:token>/", join.join, name="join"),
    path("join/room/<slug:token>/", join_room.join_room, name="join_room"),
    path("projects/new/", project.create, name="create"),
    path("projects/<int:project_id>/", include(in_project)),
]
