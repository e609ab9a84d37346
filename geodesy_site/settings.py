"""Django's settings. docs/production.md lists the environment variables that shape them."""

from datetime import timedelta
from pathlib import Path
from typing import Any
from urllib.parse import urlsplit

import django_stubs_ext
import environ
from django.core.exceptions import ImproperlyConfigured

from geodesy_site.datafolder import data_folder, secret_key
from geodesy_site.startup import collect_garbage_rarely
from reductions import __version__

django_stubs_ext.monkeypatch()
collect_garbage_rarely()
env = environ.Env()

PACKAGE = Path(__file__).resolve().parent
# A wheel carries templates/ and static/ inside this package; a checkout has them beside it.
ASSETS = PACKAGE if (PACKAGE / "templates").is_dir() else PACKAGE.parent
DATA_FOLDER = data_folder()
SCRATCH = env.bool("FELDBUCH_SCRATCH", False)

DEBUG = False
SECRET_KEY = env.str("FELDBUCH_SECRET_KEY", "") or secret_key(DATA_FOLDER)

PUBLIC_URL = env.str("FELDBUCH_URL", "").rstrip("/")
ALLOWED_HOSTS = ["localhost", "127.0.0.1", "[::1]"]
if PUBLIC_URL:
    address = urlsplit(PUBLIC_URL)
    if address.scheme not in ("http", "https") or not address.hostname or address.path:
        raise ImproperlyConfigured("FELDBUCH_URL must look like https://feldbuch.example.org")
    ALLOWED_HOSTS.append(address.hostname)
    CSRF_TRUSTED_ORIGINS = [PUBLIC_URL]
# Where a container's port is published, as Compose writes it: [address:]port.
PUBLISHED_AT = env.str("FELDBUCH_LISTEN", "")
BEHIND_HTTPS = PUBLIC_URL.startswith("https:")
SESSION_COOKIE_SECURE = CSRF_COOKIE_SECURE = SECURE_SSL_REDIRECT = BEHIND_HTTPS
SECURE_HSTS_SECONDS = 180 * 86400 if BEHIND_HTTPS else 0
SECURE_HSTS_INCLUDE_SUBDOMAINS = SECURE_HSTS_PRELOAD = BEHIND_HTTPS
SECURE_REDIRECT_EXEMPT = [r"^healthz$"]
if not (proxies := env.str("FELDBUCH_PROXIES", "") or "0").isdecimal():
    raise ImproperlyConfigured("FELDBUCH_PROXIES must be the number of proxies, such as 1.")
PROXIES = int(proxies)
WAITRESS: dict[str, Any] = {
    "url_scheme": "https" if BEHIND_HTTPS else "http",
    # campaigns/accounts/addresses.py reads X-Forwarded-For: waitress garbles some of its forms.
    "clear_untrusted_proxy_headers": not PROXIES,
}

INSTALLED_APPS = [
    "geodesy_site",
    "campaigns",
    "campaigns.edm",
    "campaigns.calibration",
    "campaigns.interferometry",
    "campaigns.bases",
    "campaigns.angles",
    "campaigns.networks",
    "geodesy_site.admin_site.AdminConfig",
    "django.contrib.auth",
    "django.contrib.contenttypes",
    "django.contrib.sessions",
    "django.contrib.messages",
    "django.contrib.staticfiles",
    "axes",
    "django_filters",
    "django_htmx",
    "drf_spectacular",
    "drf_spectacular_sidecar",
    "knox",
    "rest_framework",
    "simple_history",
]
MIDDLEWARE = [
    "django.middleware.security.SecurityMiddleware",
    "geodesy_site.middleware.content_security_policy",
    "whitenoise.middleware.WhiteNoiseMiddleware",
    "geodesy_site.middleware.nothing_cached",
    "geodesy_site.middleware.writers_first",
    "geodesy_site.health.health_before_sessions",
    "django.contrib.sessions.middleware.SessionMiddleware",
    "django.middleware.common.CommonMiddleware",
    "django.middleware.csrf.CsrfViewMiddleware",
    "django.contrib.auth.middleware.AuthenticationMiddleware",
    "django.contrib.auth.middleware.LoginRequiredMiddleware",
    "django.contrib.messages.middleware.MessageMiddleware",
    "django.middleware.clickjacking.XFrameOptionsMiddleware",
    "django_htmx.middleware.HtmxMiddleware",
    "geodesy_site.middleware.TooManyMiddleware",
    "axes.middleware.AxesMiddleware",
]
ROOT_URLCONF = "geodesy_site.urls"
WSGI_APPLICATION = "geodesy_site.wsgi.application"
TEMPLATES = [
    {
        "BACKEND": "django.template.backends.django.DjangoTemplates",
        "DIRS": [ASSETS / "templates"],
        "APP_DIRS": True,
        "OPTIONS": {
            "builtins": ["campaigns.templatetags.feldbuch"],
            "context_processors": [
                "django.template.context_processors.request",
                "django.contrib.auth.context_processors.auth",
                "django.contrib.messages.context_processors.messages",
            ],
        },
    }
]
STATIC_URL = "/static/"
STATICFILES_DIRS = [ASSETS / "static"]
WHITENOISE_USE_FINDERS = True
# The files keep their names from version to version, so browsers have to ask whether they changed.
WHITENOISE_MAX_AGE = 0
WHITENOISE_MIMETYPES = {".webmanifest": "application/manifest+json"}

# How long a request waits for SQLite's write lock, or for one statement in PostgreSQL.
DATABASE_PATIENCE_SECONDS = 60
DATABASES: dict[str, dict[str, Any]]
if env.str("DATABASE_URL", ""):
    from geodesy_site import watchdog

    DATABASES = {"default": env.db() | {"CONN_MAX_AGE": 60, "CONN_HEALTH_CHECKS": True}}
    if DATABASES["default"].get("ENGINE") != "django.db.backends.postgresql":
        raise ImproperlyConfigured("DATABASE_URL must start with postgres://. Unset it for SQLite.")
    DATABASES["default"]["OPTIONS"] = watchdog.OPTIONS | DATABASES["default"].get("OPTIONS", {})
    MIDDLEWARE.insert(0, "geodesy_site.middleware.statements_limited")
else:
    DATABASES = {
        "default": {
            "ENGINE": "django.db.backends.sqlite3",
            "NAME": DATA_FOLDER / "feldbuch.sqlite3",
            "CONN_MAX_AGE": None,
            # With less than these three, writers that meet fail instead of waiting.
            "OPTIONS": {
                "transaction_mode": "IMMEDIATE",
                "timeout": DATABASE_PATIENCE_SECONDS,
                "init_command": "PRAGMA journal_mode=WAL; PRAGMA synchronous=FULL",
            },
        }
    }
DEFAULT_AUTO_FIELD = "django.db.models.BigAutoField"
SIMPLE_HISTORY_HISTORY_CHANGE_REASON_USE_TEXT_FIELD = True

EMBEDDED = not env.str("REDIS_URL", "")
CELERY_BROKER_URL = env.str("REDIS_URL", "") or "memory://localhost/"
CELERY_BROKER_TRANSPORT_OPTIONS = (
    {"polling_interval": 0.02}
    if EMBEDDED
    else {
        "max_retries": 0,
        "socket_connect_timeout": 1,
        "socket_timeout": 3,
        "queue_order_strategy": "priority",
    }
)
CELERY_BROKER_CONNECTION_MAX_RETRIES = None
CELERY_TASK_IGNORE_RESULT = True
# No limit, as a solo worker fetches a message only when it is free. With a limit, one message that
# could not be acknowledged while Redis was down would keep the worker from ever taking another.
CELERY_WORKER_PREFETCH_MULTIPLIER = 0
CELERY_WORKER_ENABLE_REMOTE_CONTROL = False

LOGIN_URL = "sign-in"
LOGIN_REDIRECT_URL = "campaigns"
LOGOUT_REDIRECT_URL = "sign-in"
AUTHENTICATION_BACKENDS = [
    "axes.backends.AxesStandaloneBackend",
    "django.contrib.auth.backends.ModelBackend",
]
AUTH_PASSWORD_VALIDATORS: list[dict[str, Any]] = [
    {"NAME": "django.contrib.auth.password_validation.UserAttributeSimilarityValidator"},
    {"NAME": "django.contrib.auth.password_validation.MinimumLengthValidator"},
    {"NAME": "django.contrib.auth.password_validation.CommonPasswordValidator"},
]
AXES_FAILURE_LIMIT = 10
AXES_COOLOFF_TIME = timedelta(minutes=15)
AXES_LOCKOUT_PARAMETERS = [["username", "ip_address"]]
AXES_LOCKOUT_TEMPLATE = "account/locked.html"
AXES_RESET_ON_SUCCESS = True
AXES_RESET_COOL_OFF_ON_FAILURE_DURING_LOCKOUT = False
AXES_CLIENT_IP_CALLABLE = "campaigns.accounts.addresses.address_of"
# They hold the counts of campaigns/accounts/throttling.py.
CACHES: dict[str, dict[str, Any]] = {
    "default": {
        "BACKEND": "django.core.cache.backends.locmem.LocMemCache",
        "OPTIONS": {"MAX_ENTRIES": 100_000},
    }
}
if not EMBEDDED:
    CACHES["shared"] = {
        "BACKEND": "django.core.cache.backends.redis.RedisCache",
        "LOCATION": [CELERY_BROKER_URL],
        "KEY_PREFIX": "feldbuch",
        "OPTIONS": {
            "serializer": "campaigns.accounts.counts.Times",
            "socket_connect_timeout": 1,
            "socket_timeout": 1,
        },
    }

REST_FRAMEWORK = {
    "DEFAULT_AUTHENTICATION_CLASSES": [
        "campaigns.api.authentication.LimitedTokenAuthentication",
        "rest_framework.authentication.SessionAuthentication",
    ],
    "DEFAULT_PERMISSION_CLASSES": ["rest_framework.permissions.IsAuthenticated"],
    "DEFAULT_PARSER_CLASSES": ["campaigns.api.plumbing.LenientJSONParser"],
    "DEFAULT_RENDERER_CLASSES": ["campaigns.api.plumbing.EscapingJSONRenderer"],
    "DEFAULT_CONTENT_NEGOTIATION_CLASS": "campaigns.api.plumbing.LenientNegotiation",
    "DEFAULT_FILTER_BACKENDS": ["campaigns.api.filtering.StrictFilters"],
    "DEFAULT_PAGINATION_CLASS": "campaigns.api.plumbing.Pagination",
    # The schema describes the API; OPTIONS would be a second, unchecked description.
    "DEFAULT_METADATA_CLASS": None,
    "DEFAULT_SCHEMA_CLASS": "campaigns.api.schema.AutoSchema",
    "EXCEPTION_HANDLER": "campaigns.api.errors.handle",
}
REST_KNOX = {"TOKEN_TTL": timedelta(days=365)}
SPECTACULAR_SETTINGS = {
    "TITLE": "Feldbuch",
    "DESCRIPTION": "Geodetic field campaigns. Send the header `Authorization: Token …`.",
    "VERSION": __version__,
    "SCHEMA_PATH_PREFIX": "/api/v1",
    "SERVE_INCLUDE_SCHEMA": False,
    "COMPONENT_SPLIT_REQUEST": True,
    "SWAGGER_UI_DIST": "SIDECAR",
    "SWAGGER_UI_FAVICON_HREF": "SIDECAR",
    "SWAGGER_UI_SETTINGS": {"deepLinking": True, "validatorUrl": None, "docExpansion": "none"},
    # Choices stay where they are used: names made up for them would change with each new one.
    "POSTPROCESSING_HOOKS": [
        "drf_spectacular.hooks.postprocess_schema_enum_id_removal",
        "campaigns.api.schema.add_refusals",
    ],
}
DATA_UPLOAD_MAX_MEMORY_SIZE = 20 * 2**20
DATA_UPLOAD_MAX_NUMBER_FIELDS = 50_000

LANGUAGE_CODE = "en-gb"
TIME_ZONE = "UTC"
USE_I18N = False

LOGGING = {
    "version": 1,
    "disable_existing_loggers": False,
    "formatters": {"plain": {"format": "%(asctime)s %(levelname)s %(name)s: %(message)s"}},
    "filters": {"outages": {"()": "geodesy_site.outages.OneLine"}},
    "handlers": {"stderr": {"class": "logging.StreamHandler", "formatter": "plain"}},
    "root": {"handlers": ["stderr"], "level": "WARNING"},
    "loggers": {
        "django.request": {"level": "ERROR", "filters": ["outages"]},
        "waitress.queue": {"level": "ERROR"},
    },
}
