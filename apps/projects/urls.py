from django.urls import include, path

from apps.projects.views import join, photos

app_name = "projects"

in_project = [
    path("photos/<slug:sha256>.jpg", photos.photo, name="photo"),
    path("photos/<slug:sha256>.small.jpg", photos.photo, {"thumbnail": True}, name="thumbnail"),
]

urlpatterns = [
    path("join/<slug:token>/", join.join, name="join"),
    path("projects/<int:project_id>/", include(in_project)),
]
