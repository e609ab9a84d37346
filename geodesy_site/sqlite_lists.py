"""Lists of any length in SQLite's queries.

SQLite refuses an expression that is 1000 levels deep, and by default a statement with more than
32,766 values. `as_sqlite` is Django's hook for giving a lookup other SQL on one database.
"""

import json
from typing import Any

from django.db.models.fields.tuple_lookups import TupleIn
from django.db.models.lookups import In

# Shorter lists stay as they are, as the planner knows their length. Several fit in one statement.
LONG = 5000


def _long_list_as_one_value(lookup: Any, compiler: Any, connection: Any) -> Any:
    sql, values = lookup.as_sql(compiler, connection)
    if len(values) > LONG and all(isinstance(value, str | int) for value in values):
        marks = f"IN ({', '.join(['%s'] * len(values))})"
        if sql.endswith(marks):
            head = sql.removesuffix(marks)
            return f"{head}IN (SELECT value FROM json_each(%s))", [json.dumps(values)]
    return sql, values


def _one_column_as_list(lookup: Any, compiler: Any, connection: Any) -> Any:
    """Django prefetches along a foreign key with a `TupleIn`, and writes an OR for each row."""
    columns = list(lookup.lhs)
    if len(columns) == 1 and lookup.rhs_is_direct_value():
        return compiler.compile(In(columns[0], [value for (value,) in lookup.rhs]))
    return lookup.as_sql(compiler, connection)


def install() -> None:
    for lookup, as_sqlite in ((In, _long_list_as_one_value), (TupleIn, _one_column_as_list)):
        lookup.as_sqlite = as_sqlite  # type: ignore[union-attr]
