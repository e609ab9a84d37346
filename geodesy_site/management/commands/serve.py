"""`feldbuch serve`: migrate, load the examples into a new embedded database, and serve."""

import signal
import socket
from contextlib import ExitStack, suppress
from typing import Any

import ifaddr
from django.conf import settings
from django.contrib.auth.models import User
from django.core.management import BaseCommand, CommandError, CommandParser, call_command
from django.db import OperationalError, connection, transaction

from campaigns import examples
from campaigns.accounts import membership
from campaigns.models import Campaign
from geodesy_site.server import Server
from geodesy_site.workers import embedded_workers, sweeping
from geodesy_site.wsgi import application

EVERY_ADDRESS = ("0.0.0.0", "::")
# Loopback, and link-local addresses that a browser cannot open.
LOCAL = ("127.", "::1", "fe80:")


def port_number(text: str) -> int:
    if not 0 <= int(text) <= 65535:
        raise ValueError
    return int(text)


def _in_url(host: str) -> str:
    return f"[{host}]" if ":" in host else host


def _is_local(host: str) -> bool:
    return host == "localhost" or host.startswith(LOCAL)


def _published(text: str, own_port: int) -> tuple[str, int]:
    """Read Compose's `[address:]port`."""
    host, _, port = text.rpartition(":")
    return host.strip("[]") or EVERY_ADDRESS[0], int(port) if port.isdecimal() else own_port


def addresses_for_phones(host: str) -> list[str]:
    """Return the addresses under which other devices reach a server that listens on `host`."""
    own = (ip.ip for adapter in ifaddr.get_adapters() for ip in adapter.ips)
    texts = [ip if isinstance(ip, str) else ip[0] for ip in own]
    if host not in EVERY_ADDRESS:
        return [] if _is_local(host) else [host]
    return [text for text in texts if (":" in text) == (":" in host) and not text.startswith(LOCAL)]


class Command(BaseCommand):
    help = "Migrate and serve. Without REDIS_URL the worker runs inside the server."
    requires_system_checks = []

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("--host", default="127.0.0.1", help="address to listen on")
        parser.add_argument("--port", default=8000, type=port_number, help="0 picks a free one")

    def say(self, message: str) -> None:
        self.stderr.write(message, style_func=str)

    def prepare_database(self) -> None:
        try:
            call_command("migrate", verbosity=0, interactive=False)
        except OperationalError as error:
            raise CommandError(f"The database cannot be opened: {error}") from None
        if connection.vendor == "sqlite" and not (
            User.objects.exists() or Campaign.objects.exists()
        ):
            self.say("Loading the example campaigns.")
            with transaction.atomic():
                examples.load_all()

    def handle(self, *args: Any, host: str, port: int, **options: Any) -> None:
        signal.signal(signal.SIGTERM, signal.default_int_handler)
        signal.signal(signal.SIGINT, signal.default_int_handler)
        family = socket.AF_INET6 if ":" in host else socket.AF_INET
        try:
            # First of all, so that a second start never disturbs the jobs of a running server.
            listener = socket.create_server((host, port), family=family)
        except OSError as error:
            raise CommandError(
                f"Cannot listen on {host}:{port}: {error.strerror}. Try another --port or --host.",
                returncode=2,
            ) from None
        port, everywhere = listener.getsockname()[1], host in EVERY_ADDRESS
        phones = addresses_for_phones(host)
        if everywhere and settings.PUBLISHED_AT:
            # Nobody outside a container reaches its own addresses.
            (host, port), phones = _published(settings.PUBLISHED_AT, port), []
        # Without a public address, any name that reaches this machine is a right one.
        any_name = not settings.PUBLIC_URL and not _is_local(host)
        settings.ALLOWED_HOSTS.append("*" if any_name else _in_url(host))
        local = f"http://{_in_url('127.0.0.1' if host in EVERY_ADDRESS else host)}:{port}"
        address = settings.PUBLIC_URL or local

        with suppress(KeyboardInterrupt), listener, ExitStack() as stack:
            self.prepare_database()
            stack.enter_context(embedded_workers() if settings.EMBEDDED else sweeping())
            server = Server(application, listener)
            self.say(f"Data folder: {settings.DATA_FOLDER}. Ctrl-C stops the server.")
            self.stdout.write(f"Feldbuch is at {address}/")
            for other in () if settings.PUBLIC_URL else phones:
                self.stdout.write(f"Phones in this network open http://{_in_url(other)}:{port}/")
            if link := membership.setup_link():
                self.stdout.write(f"Create the first administrator, once, at {address}{link}")
            self.stdout.flush()
            server.run()
        self.say("Stopped.")
