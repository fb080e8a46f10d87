"""The one table reader. A table of any kind is a ``Schema`` and a function from a row to a value.

Every line of a file ends up as a row, a note that is understood, a harmless line or a rejection.
"""

from portquake.readers.tables.reader import read_table, table_from
from portquake.readers.tables.row import Row
from portquake.readers.tables.schema import Column, Schema
from portquake.readers.tables.table import Table

__all__ = ["Column", "Row", "Schema", "Table", "read_table", "table_from"]
