"""`feldbuch worker`: a Celery worker for the production set-up."""

import signal
import socket
import time
from types import FrameType
from typing import Any

from celery.worker import state as worker_state
from django.conf import settings
from django.core.management import BaseCommand, CommandError, CommandParser
from django.db import OperationalError, connection
from django.db.migrations.executor import MigrationExecutor

from campaigns import jobs
from campaigns.models import Queue
from campaigns.results import upgrades
from geodesy_site.workers import controller, sweeping


def _stop_after_this_job(number: int, frame: FrameType | None) -> None:
    worker_state.should_stop = 0


def _why_not_ready() -> str | None:
    try:
        executor = MigrationExecutor(connection)
        behind = executor.migration_plan(executor.loader.graph.leaf_nodes())
    except OperationalError as error:
        connection.close()
        return f"Waiting for the database: {error}"
    return "Waiting for `feldbuch serve` to migrate the database." if behind else None


class Command(BaseCommand):
    help = "Reduce jobs from Redis, one at a time. Start as many workers as you have cores."
    requires_system_checks = []

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("--queue", choices=Queue.values, help="serve only this queue")
        parser.add_argument(
            "--check",
            action="store_true",
            help="only tell whether such a worker lives on this host",
        )

    def handle(self, *args: Any, queue: str | None, check: bool, **options: Any) -> None:
        if settings.EMBEDDED:
            raise CommandError(
                "Set REDIS_URL to run separate workers. Without it, `serve` has one inside.",
                returncode=2,
            )
        if check:
            served = jobs.served_queues(socket.gethostname())
            if not (queue in served if queue else served):
                raise CommandError("No such worker has shown life on this host.")
            return
        for number in (signal.SIGINT, signal.SIGTERM):
            signal.signal(number, _stop_after_this_job)
        told = None
        while reason := _why_not_ready():
            if worker_state.should_stop is not None:
                return
            if reason != told:
                self.stderr.write(told := reason, style_func=str)
            time.sleep(1)
        jobs.resume(alone=False)
        upgrades.recheck_if_upgraded()
        self.stderr.write("The worker is ready.", style_func=str)
        queues = [queue] if queue else Queue.values
        with sweeping(lambda: queues):
            controller(queues).start()
