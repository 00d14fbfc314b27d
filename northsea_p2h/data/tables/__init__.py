"""Readers of tables: series, power curves and demands."""

from northsea_p2h.data.tables.files import SUFFIXES, read_table
from northsea_p2h.data.tables.table import Table, plain_name, squeezed

__all__ = ["SUFFIXES", "Table", "plain_name", "read_table", "squeezed"]
