"""The Celery app."""

from celery import Celery

import campaigns.tasks  # noqa: F401  (registers the task with every app)


def make_app() -> Celery:
    # Celery's Django fix-up would put the working directory on sys.path, where a stray folder
    # named campaigns hides the installed package. The task closes old connections itself.
    made = Celery("feldbuch", fixups=[], set_as_current=False)
    made.config_from_object("django.conf:settings", namespace="CELERY")
    return made


app = make_app()
app.set_default()
