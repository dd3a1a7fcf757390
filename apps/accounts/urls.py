from django.contrib.auth.decorators import login_not_required
from django.contrib.auth.views import LogoutView
from django.urls import path

from apps.accounts import views
from apps.accounts.second_factor import views as second_factor
from apps.accounts.sso import views as sso
from apps.core.web import form_page

app_name = "accounts"
urlpatterns = [
    path("setup/<str:secret>/", views.setup, name="setup"),
    path("accounts/login/", form_page(views.SignIn.as_view()), name="login"),
    path("accounts/login/code/", second_factor.code, name="code"),
    path("accounts/sso/", sso.start, name="sso"),
    path("accounts/sso/callback/", sso.callback, name="sso_callback"),
    path("accounts/sso/link/", sso.link, name="sso_link"),
    path("accounts/second-factor/", second_factor.manage, name="second_factor"),
    path("accounts/second-factor/set-up/", second_factor.set_up, name="set_up_second_factor"),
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
