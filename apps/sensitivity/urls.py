from django.urls import URLPattern

app_name = "sensitivity"
urlpatterns: list[URLPattern] = []
