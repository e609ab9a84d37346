"""Whether a result depends on something that is about to change, though no job has it yet.

That is so between a change and its settling, and while a result that it uses is being reduced.
Changes and jobs list the keys that they affect. The database compares these with a result's
dependencies in the statement that reads the result, so no reader sees half of a hand-over.
"""

from typing import Any

from django.db import models
from django.db.models.expressions import Col

from campaigns.models.staging import Unstaged

_SHOWN = Unstaged.template % {"expressions": "c.upload_id"}


class AffectedKeys(models.Func):
    """The keys that open jobs and unsettled changes affect, as a subquery."""

    template = (
        "(SELECT k.value FROM campaigns_job j, %(function)s(j.affects) k "
        "WHERE j.state IN ('queued', 'running') "
        f"UNION ALL SELECT k.value FROM campaigns_change c, %(function)s(c.keys) k WHERE {_SHOWN} "
        "UNION ALL SELECT k.value FROM campaigns_change c, %(function)s(c.affects) k "
        f"WHERE {_SHOWN})"
    )
    function = "jsonb_array_elements_text"
    output_field = models.TextField()

    def as_sqlite(self, compiler: Any, connection: Any, **more: Any) -> Any:
        return self.as_sql(compiler, connection, function="json_each", **more)


class _UnsettledColumn(Col):
    def as_sql(self, compiler: Any, connection: Any) -> Any:
        keys, _ = compiler.compile(AffectedKeys())
        result = compiler.quote_name_unless_alias(self.alias)
        # The first test is made once a statement. The `||` keeps the index on the keys out of
        # the second: one key may have a hundred thousand results.
        sql = (
            f"(EXISTS {keys} AND EXISTS (SELECT 1 FROM campaigns_dependency d "
            f"WHERE d.result_id = {result}.id AND d.key || '' IN {keys}))"
        )
        return sql, []


class UnsettledField(models.BooleanField):
    """Reads like a column of `Result`, also through joins and in filters, but is never stored."""

    generated = True

    def contribute_to_class(self, cls: Any, name: str, private_only: bool = False) -> None:
        super().contribute_to_class(cls, name, private_only=True)

    def get_col(self, alias: str, output_field: Any = None) -> Col:
        return _UnsettledColumn(alias, self, output_field)
