from django.urls import path

from apps.reminders import views

app_name = "reminders"
urlpatterns = [path("inbox/", views.inbox, name="inbox")]
