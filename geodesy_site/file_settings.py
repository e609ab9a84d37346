"""The settings of a command that needs the models, but no database, pages or workers."""

from geodesy_site.settings import *  # noqa: F403
from geodesy_site.settings import INSTALLED_APPS as EVERY_APP

INSTALLED_APPS = [
    *(app for app in EVERY_APP if app.startswith("campaigns")),
    "django.contrib.auth",
    "django.contrib.contenttypes",
]
DATABASES = {}
