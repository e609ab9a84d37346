"""Keeping saves and removals in one campaign apart, so that nothing names what has just gone.

SQLite has one writer at a time anyway. Each lock lasts until its transaction ends.
"""

from uuid import UUID

from django.db import connection


def _lock(function: str, campaign: UUID | None) -> None:
    if connection.vendor == "postgresql" and isinstance(campaign, UUID):
        with connection.cursor() as cursor:
            cursor.execute(f"SELECT {function}(%s)", [campaign.int >> 65])


def while_saving(campaign: UUID | None) -> None:
    _lock("pg_advisory_xact_lock_shared", campaign)


def while_removing(campaign: UUID | None) -> None:
    _lock("pg_advisory_xact_lock", campaign)
