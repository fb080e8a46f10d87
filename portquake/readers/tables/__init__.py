"""The one table reader. A table of any kind is a ``Schema`` and a function from a row to a value."""

from portquake.readers.tables.reader import Row, Table, read_table, table_from
from portquake.readers.tables.schema import Column, Schema

__all__ = ["Column", "Row", "Schema", "Table", "read_table", "table_from"]
