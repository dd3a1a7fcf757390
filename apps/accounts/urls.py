from django.contrib.auth.decorators import login_not_required
from django.contrib.auth.views import LogoutView
from django.urls import path

from apps.accounts import views
from apps.core.web import form_page

app_name = "accounts"
urlpatterns = [
    path("setup/<str:secret>/", views.setup, name="setup"),
    path("accounts/login/", form_page(views.SignIn.as_view()), name="login"),
    path("accounts/logout/", login_not_required(LogoutView.as_view()), name="logout"),
    path("accounts/language/", views.language, name="language"),
    path("accounts/profile/", views.profile, name="profile"),
    path("accounts/tokens/", views.create_token, name="create_token"),
    path("accounts/tokens/<int:token_id>/revoke/", views.revoke_token, name="revoke_token"),
    path("accounts/password/", form_page(views.PasswordChange.as_view()), name="password_change"),
    path(
        "accounts/forgotten-password/",
        form_page(views.PasswordReset.as_view()),
        name="password_reset",
    ),
    path(
        "accounts/reset/<uidb64>/<token>/",
        form_page(views.PasswordResetConfirm.as_view()),
        name="password_reset_confirm",
    ),
]
