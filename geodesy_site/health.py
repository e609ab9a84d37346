"""/healthz: whether database, broker and worker are up, and nothing else."""

from django.contrib.auth.decorators import login_not_required
from django.db import Error as DatabaseError
from django.http import HttpRequest, JsonResponse
from django.views.decorators.cache import never_cache
from django.views.decorators.http import require_safe
from kombu.exceptions import OperationalError

from campaigns import jobs
from geodesy_site.celery import app


def _broker_is_up() -> bool:
    try:
        with app.connection_for_write() as connection:
            connection.ensure_connection(max_retries=0)
    except (OperationalError, OSError):
        return False
    return True


@login_not_required
@never_cache
@require_safe
def healthz(request: HttpRequest) -> JsonResponse:
    try:
        database, worker = True, jobs.worker_is_alive()
    except DatabaseError:
        database = worker = False
    parts = {"database": database, "broker": _broker_is_up(), "worker": worker}
    return JsonResponse(parts, status=200 if all(parts.values()) else 503)
