"""Telling PostgreSQL's planner of tables that bulk work has made much larger.

Autovacuum does so a minute later, if it is switched on. Until then, a query for one batch's
rows would read the whole table.
"""

from django.db import connection

SMALL_BYTES = 2**20
DOUBLED = """
    SELECT relname FROM pg_class
    WHERE relname = ANY(%s) AND pg_table_is_visible(oid) AND pg_has_role(relowner, 'USAGE')
    AND pg_relation_size(oid) > %s + 2 * relpages * current_setting('block_size')::bigint
"""


def refresh() -> None:
    if connection.vendor != "postgresql":
        return
    with connection.cursor() as cursor:
        cursor.execute(DOUBLED, [list(connection.introspection.django_table_names()), SMALL_BYTES])
        for (table,) in cursor.fetchall():
            cursor.execute(f"ANALYZE (SKIP_LOCKED) {connection.ops.quote_name(table)}")
