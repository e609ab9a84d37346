"""Whether a result depends on something that is about to change, though no job has it yet.

That is so between a change and its settling, and while a result that it uses is being reduced.
Changes and jobs list the keys that they affect. The database compares these with a result's
dependencies in the statement that reads the result, so no reader sees half of a hand-over.
"""

from typing import Any

from django.db import connection, models
from django.db.models.expressions import Col

from campaigns.models.staging import Unstaged


def _affected_sql(vendor: str) -> str:
    each = "json_each" if vendor == "sqlite" else "jsonb_array_elements_text"
    shown = Unstaged.template % {"expressions": "t.upload_id"}
    return " UNION ALL ".join(
        f"SELECT k.value FROM {table} t, {each}(t.{column}) k WHERE {condition}"
        for table, column, condition in (
            ("campaigns_job", "affects", "t.state IN ('queued', 'running')"),
            ("campaigns_change", "keys", shown),
            ("campaigns_change", "affects", shown),
        )
    )


def keys_affected_now() -> list[str]:
    """Return the keys that open jobs and unsettled changes affect."""
    with connection.cursor() as cursor:
        cursor.execute(_affected_sql(connection.vendor))
        return list({key for (key,) in cursor.fetchall()})


class _UnsettledColumn(Col):
    def as_sql(self, compiler: Any, connection: Any) -> Any:
        keys, result = (
            _affected_sql(connection.vendor),
            compiler.quote_name_unless_alias(self.alias),
        )
        # The first test is made once a statement. IS TRUE has the keys listed once too: as a
        # join, they would be listed again for each result.
        sql = (
            f"(EXISTS ({keys}) AND EXISTS (SELECT 1 FROM campaigns_dependency d "
            f"WHERE d.result_id = {result}.id AND (d.key IN ({keys})) IS TRUE))"
        )
        return sql, []


class UnsettledField(models.BooleanField):
    """Reads like a column of `Result`, also through joins and in filters, but is never stored."""

    generated = True

    def contribute_to_class(self, cls: Any, name: str, private_only: bool = False) -> None:
        super().contribute_to_class(cls, name, private_only=True)

    def get_col(self, alias: str, output_field: Any = None) -> Col:
        return _UnsettledColumn(alias, self, output_field)
