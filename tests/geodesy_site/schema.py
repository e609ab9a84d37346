"""Print the schema and the number of rows of a database, without the order of columns.

`feldbuch shell` runs this.
"""

import json
import re

from django.db import connection

POSTGRES = (
    "SELECT table_name, column_name, data_type, character_maximum_length, is_nullable,"
    " column_default, is_identity FROM information_schema.columns WHERE table_schema = 'public'",
    "SELECT tablename, indexdef FROM pg_indexes WHERE schemaname = 'public'",
    "SELECT conrelid::regclass::text, conname, pg_get_constraintdef(oid) FROM pg_constraint"
    " WHERE connamespace = 'public'::regnamespace",
)


def definitions(cursor):
    if connection.vendor == "postgresql":
        for query in POSTGRES:
            cursor.execute(query)
            yield from (" ".join(map(str, row)) for row in cursor.fetchall())
        return
    cursor.execute("SELECT type, tbl_name, sql FROM sqlite_master WHERE sql IS NOT NULL")
    for kind, table, sql in cursor.fetchall():
        body = sql[sql.index("(") + 1 : -1]
        parts = re.split(r', (?="\w+" \w|CONSTRAINT )', body) if kind == "table" else [sql]
        yield from (f"{table} {part}" for part in parts)


def main():
    with connection.cursor() as cursor:
        lines = list(definitions(cursor))
        for table in connection.introspection.table_names():
            cursor.execute(f"SELECT count(*) FROM {table}")
            lines.append(f"{table} has {cursor.fetchone()[0]} rows")
        cursor.execute("SELECT app, name FROM django_migrations")
        lines += [f"applied {app} {name}" for app, name in cursor.fetchall()]
    print(json.dumps(sorted(lines)))
