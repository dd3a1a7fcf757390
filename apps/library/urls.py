from django.urls import path

from apps.library import views

app_name = "library"
urlpatterns = [path("knowledge-test/", views.knowledge_test, name="knowledge_test")]
