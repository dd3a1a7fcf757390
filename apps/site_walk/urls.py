from django.urls import include, path

from apps.site_walk import views

app_name = "site_walk"

in_walk = [
    path("", views.card, name="card"),
    path("offer/", views.offer, name="offer"),
    path("save/", views.save, name="save"),
    path("worker.js", views.worker, name="worker"),
]

urlpatterns = [path("projects/<int:project_id>/walk/", include(in_walk))]
