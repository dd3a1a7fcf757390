"""Settings, all from the environment. docs/configuration.md lists the variables."""

import logging
import os
from datetime import timedelta
from pathlib import Path
from typing import Any

import django_stubs_ext
import environ
from csp.constants import NONE, SELF

from apps.core import limits
from fmea_site import environment
from fmea_site.data_folder import data_file, stored_secret_key, with_folder
from fmea_site.static_files import static_version

django_stubs_ext.monkeypatch()
env = environ.Env()

PACKAGE_DIR = Path(__file__).resolve().parent
# A wheel carries templates/ and static/ inside the package; a checkout has them beside it.
ASSETS_DIR = PACKAGE_DIR if (PACKAGE_DIR / "templates").is_dir() else PACKAGE_DIR.parent

DEBUG = env.bool("FMEA_DEBUG", default=False)
SECRET_KEY_FILE = data_file("secret-key")
SECRET_KEY = os.environ.get("FMEA_SECRET_KEY") or stored_secret_key(SECRET_KEY_FILE)

INSTALLED_APPS = [
    "apps.core",
    "apps.accounts",
    "apps.library",
    "apps.projects",
    "apps.workplaces",
    "apps.actions",
    "apps.rating",
    "apps.results",
    "apps.sensitivity",
    "apps.reuse",
    "apps.incidents",
    "apps.exchange",
    "apps.worksheets",
    "apps.approvals",
    "apps.reports",
    "apps.reminders",
    "apps.workspace",
    "apps.api",
    "apps.backoffice",
    "apps.operations",
    "apps.backoffice.apps.PanelConfig",
    "django.contrib.auth",
    "django.contrib.contenttypes",
    "django.contrib.messages",
    "django.contrib.sessions",
    "django.contrib.staticfiles",
    "django.forms",
    "allauth.account",
    "allauth.mfa",
    "allauth.socialaccount",
    "axes",
    "django_htmx",
    "drf_spectacular",
    "drf_spectacular_sidecar",
    "rest_framework",
]

MIDDLEWARE = [
    "apps.core.middleware.RequestIdMiddleware",
    "apps.core.middleware.ProxiedETagMiddleware",
    "django.middleware.security.SecurityMiddleware",
    "fmea_site.static_files.StaticFilesMiddleware",
    "csp.middleware.CSPMiddleware",
    "apps.core.sessions.SessionMiddleware",
    "django.middleware.locale.LocaleMiddleware",
    "django.middleware.common.CommonMiddleware",
    "django.contrib.auth.middleware.AuthenticationMiddleware",
    "apps.accounts.middleware.UserLanguageMiddleware",
    "apps.core.moments.ReadersZoneMiddleware",
    "apps.projects.middleware.ProjectWordsMiddleware",
    "django.contrib.messages.middleware.MessageMiddleware",
    "django_htmx.middleware.HtmxMiddleware",
    "apps.core.middleware.RefusalMiddleware",
    "django.middleware.csrf.CsrfViewMiddleware",
    "apps.core.middleware.SignInRequiredMiddleware",
    "apps.accounts.middleware.SecondFactorRequiredMiddleware",
    "allauth.account.middleware.AccountMiddleware",
    "django.middleware.clickjacking.XFrameOptionsMiddleware",
    "axes.middleware.AxesMiddleware",
]

ROOT_URLCONF = "fmea_site.urls"
WSGI_APPLICATION = "fmea_site.wsgi.application"

# Address

BASE_URL = environment.read(
    "FMEA_BASE_URL",
    environment.base_url,
    "an address with no path, password or underscore, such as https://example.com",
)
SERVED_AT = ""  # `fmea serve` fills it in, for the links in mail
ALLOWED_HOSTS = ["localhost", "127.0.0.1", "[::1]"]
ALLOWED_HOSTS += environment.read(
    "FMEA_ALLOWED_HOSTS", environment.host_names, "host names, separated by commas"
)
if BASE_URL:
    ALLOWED_HOSTS.append(environment.host_name(BASE_URL))
    CSRF_TRUSTED_ORIGINS = [BASE_URL]

if BASE_URL.startswith("https://"):
    SECURE_PROXY_SSL_HEADER = ("HTTP_X_FORWARDED_PROTO", "https")
    SECURE_SSL_REDIRECT = True
    SECURE_REDIRECT_EXEMPT = [r"^healthz$"]
    SECURE_HSTS_SECONDS = 365 * 24 * 60 * 60
    SECURE_HSTS_INCLUDE_SUBDOMAINS = True
    SECURE_HSTS_PRELOAD = True
    SESSION_COOKIE_SECURE = True
    CSRF_COOKIE_SECURE = True
else:
    SECURE_CROSS_ORIGIN_OPENER_POLICY = None  # browsers reject it over plain HTTP

CONTENT_SECURITY_POLICY = {
    "DIRECTIVES": {
        "default-src": [SELF],
        "img-src": [SELF, "data:"],
        "object-src": [NONE],
        "base-uri": [NONE],
        "form-action": [SELF],
        "frame-ancestors": [NONE],
    }
}

DATA_UPLOAD_MAX_MEMORY_SIZE = limits.UPLOAD_BYTES

# Data

DEFAULT_DATABASE_FILE = data_file("fmea.sqlite3")
DATABASES: dict[str, dict[str, Any]] = {
    "default": environment.read(
        "DATABASE_URL",
        environment.database,
        "like postgres://user:password@host:5432/name, or a SQLite file that can be written",
    )
    or {"ENGINE": "django.db.backends.sqlite3", "NAME": with_folder(DEFAULT_DATABASE_FILE)}
}
DATABASES["default"] |= {"CONN_MAX_AGE": 600, "CONN_HEALTH_CHECKS": True}
if DATABASES["default"]["ENGINE"].endswith("sqlite3"):
    # Writers queue for the lock instead of failing, and a commit survives a power cut.
    # Sorting needs no temporary file, so it works on a full disk.
    DATABASES["default"]["OPTIONS"] = {
        "transaction_mode": "IMMEDIATE",
        "timeout": 20,
        "init_command": "PRAGMA journal_mode=WAL;PRAGMA synchronous=FULL;PRAGMA temp_store=MEMORY",
    }
else:
    environment.require_postgresql_driver()
    DATABASES["default"].setdefault("OPTIONS", {}).setdefault("connect_timeout", 5)
DEFAULT_AUTO_FIELD = "django.db.models.BigAutoField"

# Jobs. A message only wakes a worker; the job itself is a database row (apps.core.jobs).

CELERY_BROKER_URL = environment.read(
    "CELERY_BROKER_URL", environment.broker_url, "like redis://:password@host:6379/0"
)
if CELERY_BROKER_URL:
    os.environ["CELERY_BROKER_URL"] = CELERY_BROKER_URL  # Celery prefers this to its settings
CELERY_BEAT_SYNC_EVERY = 1  # the schedule file's age is beat's health check
CELERY_BROKER_CONNECTION_MAX_RETRIES = None
CELERY_BROKER_TRANSPORT_OPTIONS = {
    "socket_connect_timeout": 2,
    "socket_timeout": 10,
    # A lost message costs nothing, and with kombu 5.7 a worker dies if it tries to hand
    # one back to a Redis that has gone.
    "ack_emulation": False,
}
CELERY_TASK_DEFAULT_QUEUE = "quick"
CELERY_TASK_IGNORE_RESULT = True
CELERY_TASK_PUBLISH_RETRY = False
CELERY_WORKER_HIJACK_ROOT_LOGGER = False
CELERY_WORKER_PREFETCH_MULTIPLIER = 1
JOB_LEASE_SECONDS = environment.read(
    "FMEA_JOB_LEASE_SECONDS", environment.seconds, "a number above 0", "30"
)

# Sign-in

AUTH_USER_MODEL = "accounts.User"
AUTHENTICATION_BACKENDS = [
    "axes.backends.AxesStandaloneBackend",
    "django.contrib.auth.backends.ModelBackend",
]
AUTH_PASSWORD_VALIDATORS = [
    {"NAME": f"django.contrib.auth.password_validation.{name}Validator"}
    for name in ("UserAttributeSimilarity", "MinimumLength", "CommonPassword", "NumericPassword")
]
SESSION_ENGINE = "apps.core.sessions"
LOGIN_URL = "accounts:login"
LOGIN_REDIRECT_URL = "workspace:projects"
LOGOUT_REDIRECT_URL = "accounts:login"

OIDC = environment.single_sign_on()
PASSWORDS_ENABLED = environment.passwords_enabled(OIDC)
SECOND_FACTOR_REQUIRED_OF = environment.one_of(
    "FMEA_REQUIRE_SECOND_FACTOR", ["nobody", "staff", "everyone"], "nobody"
)
SOCIALACCOUNT_REQUESTS_TIMEOUT = 4
MFA_RECOVERY_CODE_DIGITS = 12
MFA_TOTP_TOLERANCE = 1  # a phone's clock may be half a minute out

# Name and address together, or one person's typos would lock out a whole meeting room.
AXES_LOCKOUT_PARAMETERS = [["username", "ip_address"]]
AXES_FAILURE_LIMIT = 5
AXES_COOLOFF_TIME = timedelta(minutes=10)
AXES_RESET_ON_SUCCESS = True
AXES_RESET_COOL_OFF_ON_FAILURE_DURING_LOCKOUT = False
AXES_LOCKOUT_CALLABLE = "apps.accounts.views.locked_out"
AXES_DISABLE_ACCESS_LOG = True
AXES_ENABLE_ADMIN = False
AXES_VERBOSE = False

# REST API

REST_FRAMEWORK = {
    "DEFAULT_AUTHENTICATION_CLASSES": [
        "apps.api.authentication.HashedTokenAuthentication",
        "rest_framework.authentication.SessionAuthentication",
    ],
    "DEFAULT_PERMISSION_CLASSES": [
        "rest_framework.permissions.IsAuthenticated",
        "apps.api.authentication.TokenMayWrite",
    ],
    "DEFAULT_RENDERER_CLASSES": ["rest_framework.renderers.JSONRenderer"],
    "DEFAULT_CONTENT_NEGOTIATION_CLASS": "apps.api.formats.OneFormat",
    "DEFAULT_SCHEMA_CLASS": "apps.api.schema.Schema",
    "DEFAULT_THROTTLE_CLASSES": ["apps.api.authentication.CallerThrottle"],
    "EXCEPTION_HANDLER": "apps.api.errors.exception_handler",
}
SPECTACULAR_SETTINGS = {
    "TITLE": "FMEA API",
    "DESCRIPTION": "Everything that the pages do, with the same roles and the same blind rating.",
    "VERSION": "1",
    "OAS_VERSION": "3.1.0",
    "COMPONENT_SPLIT_REQUEST": True,
    "ENUM_GENERATE_CHOICE_DESCRIPTION": False,
    "SORT_OPERATIONS": False,
    "POSTPROCESSING_HOOKS": [
        "drf_spectacular.hooks.postprocess_schema_enum_id_removal",
        "apps.api.schema.add_shared_parts",
    ],
}
API_RATE = environment.read(
    "FMEA_API_RATE", environment.rate, "off, or a rate such as 600/minute", "20000/minute"
)

# Mail

MAIL_ENABLED = environment.read("EMAIL_URL", bool, "")
vars().update(
    environment.read(
        "EMAIL_URL", environment.mail, "like smtp+tls://user:password@host:587", "dummymail://"
    )
)
EMAIL_TIMEOUT = 20
DEFAULT_FROM_EMAIL = environment.read(
    "FMEA_FROM_EMAIL", environment.sender, 'like "FMEA" <fmea@example.com>', "fmea@localhost"
)

# Language

LANGUAGE_CODE = environment.read("FMEA_LANGUAGE", environment.language, "en or tr", "en")
LANGUAGES = [("en", "English"), ("tr", "Türkçe")]
LOCALE_PATHS = [PACKAGE_DIR / "locale"]
TIME_ZONE = environment.read(
    "FMEA_TIME_ZONE", environment.time_zone, "a zone such as Europe/Istanbul", "UTC"
)

# Pages

TEMPLATES = [
    {
        "BACKEND": "django.template.backends.django.DjangoTemplates",
        "DIRS": [ASSETS_DIR / "templates"],
        "APP_DIRS": True,
        "OPTIONS": {
            "context_processors": [
                "django.template.context_processors.request",
                "django.template.context_processors.i18n",
                "django.contrib.auth.context_processors.auth",
                "django.contrib.messages.context_processors.messages",
                "apps.core.disk.page_context",
            ],
            "builtins": ["apps.core.moments"],
        },
    }
]
FORM_RENDERER = "django.forms.renderers.TemplatesSetting"

# Static files are served from where they are installed, so there is no collectstatic step.
WHITENOISE_STATIC_PREFIX = "/static/"
STATIC_URL = f"/static/{static_version(ASSETS_DIR / 'static')}/"
STATICFILES_DIRS = [ASSETS_DIR / "static"]
WHITENOISE_USE_FINDERS = True

LOG_LEVEL = environment.one_of("FMEA_LOG_LEVEL", logging.getLevelNamesMapping(), "WARNING")
LOGGING = {
    "version": 1,
    "disable_existing_loggers": False,
    "formatters": {"line": {"()": "apps.core.logs.LineFormatter"}},
    "handlers": {"stderr": {"class": "logging.StreamHandler", "formatter": "line"}},
    "root": {"handlers": ["stderr"], "level": LOG_LEVEL},
    "loggers": {
        "django": {"handlers": [], "level": "NOTSET"},
        "waitress.queue": {"level": "ERROR"},
    },
}
