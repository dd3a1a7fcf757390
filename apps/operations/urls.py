from django.urls import path

from apps.operations import views

app_name = "operations"
urlpatterns = [
    path("healthz", views.health, name="health"),
    path("status/", views.status_page, name="status"),
]
