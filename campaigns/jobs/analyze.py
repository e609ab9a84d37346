"""Telling PostgreSQL's planner of tables that bulk work has made much larger.

Autovacuum does so a minute later, if it is switched on. Until then, a query for one batch's
rows would read the whole table.
"""

from django.apps import apps
from django.db import connection
from django.db.models import JSONField

SMALL_BYTES = 2**20
DOUBLED = """
    SELECT relname FROM pg_class
    WHERE relname = ANY(%s) AND pg_table_is_visible(oid) AND pg_has_role(relowner, 'USAGE')
    AND pg_relation_size(oid) > %s + 2 * relpages * current_setting('block_size')::bigint
"""


def refresh() -> None:
    if connection.vendor != "postgresql":
        return
    tables = {model._meta.db_table: model._meta for model in apps.get_models()}
    quote = connection.ops.quote_name
    with connection.cursor() as cursor:
        cursor.execute(DOUBLED, [list(tables), SMALL_BYTES])
        for (table,) in cursor.fetchall():
            # Sampling JSON would take most of the time, and no plan depends on it.
            columns = (
                f.column
                for f in tables[table].local_concrete_fields
                if not isinstance(f, JSONField)
            )
            names = ", ".join(quote(str(column)) for column in columns)
            cursor.execute(f"ANALYZE (SKIP_LOCKED) {quote(table)} ({names})")
