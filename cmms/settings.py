"""Settings come from the environment; docs/operating.md lists the variables."""

import os
from importlib.util import find_spec
from ipaddress import ip_network
from pathlib import Path
from typing import Any
from urllib.parse import urlsplit

import dj_database_url

from cmms import environment

DATA_DIR = environment.data_dir()
SECRET_KEY = environment.secret_key(DATA_DIR)
DEBUG = environment.flag("CMMS_DEBUG")
# The address that users type, for links in e-mails and on labels.
BASE_URL = os.environ.get("CMMS_BASE_URL", "http://127.0.0.1:8000").rstrip("/")
ALLOWED_HOSTS = [
    urlsplit(BASE_URL).hostname,
    "localhost",
    "127.0.0.1",
    "[::1]",
    *environment.words("CMMS_ALLOWED_HOSTS"),
]
CSRF_TRUSTED_ORIGINS = [BASE_URL]
if BASE_URL.startswith("https:"):
    SESSION_COOKIE_SECURE = CSRF_COOKIE_SECURE = SECURE_SSL_REDIRECT = True
    SECURE_HSTS_SECONDS = 365 * 24 * 3600
    SECURE_HSTS_INCLUDE_SUBDOMAINS = SECURE_HSTS_PRELOAD = True
    SECURE_REDIRECT_EXEMPT = [r"^(healthz|readyz|metrics)$"]
    # TLS ends at a proxy in front of gunicorn, which must set this header and X-Forwarded-For.
    SECURE_PROXY_SSL_HEADER = ("HTTP_X_FORWARDED_PROTO", "https")
    ALLAUTH_TRUSTED_PROXY_COUNT = int(os.environ.get("CMMS_PROXIES", 1))
METRICS_TOKEN = os.environ.get("CMMS_METRICS_TOKEN", "")

PROJECT_APPS = ["cmms", "imports", "reliability", "workorders", "inventory", "assets", "tenants", "common"]
INSTALLED_APPS = [
    *PROJECT_APPS,
    "django.contrib.auth",
    "django.contrib.contenttypes",
    "django.contrib.sessions",
    "django.contrib.messages",
    "django.contrib.staticfiles",
    "django.forms",
    "allauth",
    "allauth.account",
    "allauth.mfa",
    "allauth.socialaccount",
    "allauth.socialaccount.providers.openid_connect",
    "bootstrap",
    "django_filters",
    "django_htmx",
    "django_tables2",
    "rest_framework",
    "drf_spectacular",
]
MIDDLEWARE = [
    "cmms.logs.log_requests",
    "django.middleware.security.SecurityMiddleware",
    "cmms.security.content_security_policy",
    "django.middleware.gzip.GZipMiddleware",
    "whitenoise.middleware.WhiteNoiseMiddleware",
    "django.contrib.sessions.middleware.SessionMiddleware",
    "django.middleware.locale.LocaleMiddleware",
    "django.middleware.common.CommonMiddleware",
    "django.middleware.csrf.CsrfViewMiddleware",
    "django.contrib.auth.middleware.AuthenticationMiddleware",
    "django.contrib.messages.middleware.MessageMiddleware",
    "django.middleware.clickjacking.XFrameOptionsMiddleware",
    "allauth.account.middleware.AccountMiddleware",
    "django_htmx.middleware.HtmxMiddleware",
    "tenants.middleware.OrganisationGate",
    "common.busy.LimitWaiting",
]
ROOT_URLCONF = "cmms.urls"
WSGI_APPLICATION = "cmms.wsgi.application"

DATABASES: dict[str, Any]
if os.environ.get("DATABASE_URL"):
    DATABASES = {
        "default": dj_database_url.config(engine="tenants.postgresql", conn_max_age=60, conn_health_checks=True)
    }
else:
    DATABASES = {
        "default": {
            "ENGINE": "django.db.backends.sqlite3",
            "NAME": DATA_DIR / "rocof.sqlite3",
            "OPTIONS": {"transaction_mode": "IMMEDIATE", "timeout": 60, "init_command": "PRAGMA journal_mode=WAL"},
        }
    }
DEFAULT_AUTO_FIELD = "django.db.models.BigAutoField"

# On disk rather than in Redis: logging in and logging a failure must not depend on the queue.
CACHES = {
    "default": {
        "BACKEND": "django.core.cache.backends.filebased.FileBasedCache",
        "LOCATION": DATA_DIR / "cache",
        "OPTIONS": {"MAX_ENTRIES": 10_000},
    }
}
MEDIA_ROOT = DATA_DIR / "uploads"
REDIS_URL = os.environ.get("REDIS_URL", "")
RECOMPUTE_SECONDS = int(os.environ.get("CMMS_RECOMPUTE_SECONDS", 120))
GENERATE_SECONDS = int(os.environ.get("CMMS_GENERATE_SECONDS", 120))
RESEND_SECONDS = int(os.environ.get("CMMS_RESEND_SECONDS", 30))

TEMPLATES = [
    {
        "BACKEND": "django.template.backends.django.DjangoTemplates",
        "DIRS": [environment.ROOT / "templates"],
        "APP_DIRS": True,
        "OPTIONS": {
            "builtins": ["django.templatetags.i18n", "django.templatetags.static", "common.templatetags.common"],
            "context_processors": [
                "django.template.context_processors.request",
                "django.contrib.auth.context_processors.auth",
                "django.contrib.messages.context_processors.messages",
                "cmms.navigation.navigation",
            ],
        },
    }
]
FORM_RENDERER = "common.forms.Renderer"

_plotly = find_spec("plotly")
assert _plotly
assert _plotly.origin
STATIC_URL = "/static/"
STATICFILES_DIRS = [("plotly", Path(_plotly.origin).parent / "package_data")]
WHITENOISE_USE_FINDERS = True

AUTH_USER_MODEL = "tenants.User"
AUTHENTICATION_BACKENDS = ["allauth.account.auth_backends.AuthenticationBackend"]
AUTH_PASSWORD_VALIDATORS = [
    {"NAME": f"django.contrib.auth.password_validation.{name}Validator"}
    for name in ("UserAttributeSimilarity", "MinimumLength", "CommonPassword", "NumericPassword")
]
LOGIN_URL = "account_login"
LOGIN_REDIRECT_URL = "home"
ACCOUNT_ADAPTER = "tenants.accounts.AccountAdapter"
ACCOUNT_EMAIL_VERIFICATION = "none"
ACCOUNT_SESSION_REMEMBER = True
ACCOUNT_EMAIL_SUBJECT_PREFIX = "[Rocof] "
ACCOUNT_EMAIL_UNKNOWN_ACCOUNTS = False
# A whole workshop may share one address, so the tight limit is the one on each user name.
ACCOUNT_RATE_LIMITS = {"login": "120/m/ip", "login_failed": "30/m/ip,5/300s/key"}
MFA_SUPPORTED_TYPES = ["totp", "recovery_codes"]
MFA_TOTP_ISSUER = "Rocof"
MFA_TOTP_TOLERANCE = 1
MFA_ALLOW_UNVERIFIED_EMAIL = True
SOCIALACCOUNT_PROVIDERS = environment.openid_connect()
EMAIL_BACKEND = "django.core.mail.backends.filebased.EmailBackend"
EMAIL_FILE_PATH = DATA_DIR / "mail"
DEFAULT_FROM_EMAIL = os.environ.get("CMMS_EMAIL_FROM", "rocof@localhost")
if os.environ.get("CMMS_SMTP_HOST"):
    EMAIL_BACKEND = "django.core.mail.backends.smtp.EmailBackend"
    EMAIL_HOST, EMAIL_PORT = os.environ["CMMS_SMTP_HOST"], int(os.environ.get("CMMS_SMTP_PORT", 587))
    EMAIL_HOST_USER = os.environ.get("CMMS_SMTP_USER", "")
    EMAIL_HOST_PASSWORD = os.environ.get("CMMS_SMTP_PASSWORD", "")
    EMAIL_USE_SSL, EMAIL_USE_TLS, EMAIL_TIMEOUT = EMAIL_PORT == 465, EMAIL_PORT not in (25, 465), 20

LANGUAGE_CODE = "en"
LANGUAGES = [("en", "English"), ("pt", "Português")]
LANGUAGE_COOKIE_AGE = 365 * 24 * 3600
LANGUAGE_COOKIE_SAMESITE = "Lax"
LOCALE_PATHS = [environment.ROOT / "cmms" / "locale"]
FORMAT_MODULE_PATH = "common.formats"
TIME_ZONE = "UTC"
USE_TZ = True

# Requests a minute for each token; 0 is no limit.
API_RATE = int(os.environ.get("CMMS_API_RATE", 20_000))
# The private networks that webhooks may be sent to.
WEBHOOK_NETWORKS = [ip_network(word, strict=False) for word in environment.words("CMMS_WEBHOOK_NETWORKS")]
REST_FRAMEWORK = {
    "DEFAULT_AUTHENTICATION_CLASSES": ["tenants.api.authentication.GateAuthentication"],
    "DEFAULT_PERMISSION_CLASSES": ["rest_framework.permissions.IsAuthenticated"],
    "DEFAULT_RENDERER_CLASSES": ["tenants.api.rendering.JSONRenderer"],
    "DEFAULT_FILTER_BACKENDS": ["tenants.api.paging.Filters"],
    "DEFAULT_PAGINATION_CLASS": "tenants.api.paging.Pages",
    "DEFAULT_SCHEMA_CLASS": "tenants.api.schema.AutoSchema",
    "DEFAULT_THROTTLE_CLASSES": ["tenants.api.limits.TokenRate"],
    "EXCEPTION_HANDLER": "tenants.api.errors.handle_exception",
    "TEST_REQUEST_DEFAULT_FORMAT": "json",
}
SPECTACULAR_SETTINGS = {
    "TITLE": "Rocof",
    "DESCRIPTION": "Maintenance records and the intervals that follow from them.",
    "VERSION": "1",
    "SCHEMA_PATH_PREFIX": r"/api/v1/orgs/\{org\}",
    "COMPONENT_SPLIT_REQUEST": True,
    "SERVE_INCLUDE_SCHEMA": False,
    "SERVE_AUTHENTICATION": [],
    # Choices stay inline: many records have a `state` or a `kind`, each with its own values.
    "POSTPROCESSING_HOOKS": ["tenants.api.schema.add_shared"],
    "GET_LIB_DOC_EXCLUDES": "cmms.reference.schema.undescribed_classes",
}

LOGGING = {
    "version": 1,
    "disable_existing_loggers": False,
    "formatters": {
        "plain": {"format": "{asctime} {levelname} {name} {message}", "style": "{"},
        "json": {"()": "cmms.logs.JsonFormatter"},
    },
    "handlers": {"stderr": {"class": "logging.StreamHandler", "formatter": os.environ.get("CMMS_LOG_FORMAT", "plain")}},
    "root": {"handlers": ["stderr"], "level": os.environ.get("CMMS_LOG_LEVEL", "WARNING")},
    "loggers": {"django": {"handlers": [], "level": "ERROR"}},
}
