"""A network as a table with a row for each element: a CSV file or an Excel workbook."""

from gridrel.formats.tables.reader import read_table_network
from gridrel.formats.tables.writer import write_csv, write_workbook

__all__ = ["read_table_network", "write_csv", "write_workbook"]
