from django.urls import path

from apps.exchange import views

app_name = "exchange"
urlpatterns = [
    path("projects/<int:project_id>/study-file/", views.export, name="export"),
    path("projects/<int:project_id>/copy/", views.copy, name="copy"),
]
