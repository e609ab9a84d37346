"""/healthz: whether database, broker and worker are up, and why the database is not."""

from django.contrib.auth.decorators import login_not_required
from django.db import Error as DatabaseError
from django.http import HttpRequest, HttpResponse, JsonResponse
from django.views.decorators.cache import never_cache
from django.views.decorators.http import require_safe

from campaigns import jobs
from campaigns.jobs import broker
from campaigns.models import Queue
from geodesy_site import outages
from geodesy_site.middleware import Handler


@login_not_required
@never_cache
@require_safe
def healthz(request: HttpRequest) -> JsonResponse:
    try:
        database, worker = True, jobs.served_queues().issuperset(Queue.values)
    except DatabaseError:
        database = worker = False
    outage = outages.DISK if outages.disk_is_full() else None if database else outages.DATABASE
    parts = {"database": not outage, "broker": broker.is_up(), "worker": worker}
    detail = {"detail": f"{outage.title}."} if outage else {}
    return JsonResponse(parts | detail, status=200 if all(parts.values()) else 503)


def health_before_sessions(get_response: Handler) -> Handler:
    """Answer before anything looks up a signed-in browser in a database that may be down."""

    def middleware(request: HttpRequest) -> HttpResponse:
        return healthz(request) if request.path_info == "/healthz" else get_response(request)

    return middleware
