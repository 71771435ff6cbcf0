"""The one reader of tables: trial logs, life data and boundaries, as CSV, TSV or xlsx.

A caller declares the forms that it takes and asks for whole typed columns. Whatever the file leaves open is
refused with the flag that settles it, and every row that is left out is remarked on.
"""

from acceptance.files.table.dates import read_timestamp
from acceptance.files.table.forms import Column, Form
from acceptance.files.table.formulas import guarded, unguarded
from acceptance.files.table.options import TableOptions
from acceptance.files.table.reader import read_table
from acceptance.files.table.table import Table
from acceptance.files.table.units import same_unit
from acceptance.files.table.words import LIFE_STATUS, PASS_FAIL, Vocabulary

__all__ = [
    "LIFE_STATUS",
    "PASS_FAIL",
    "Column",
    "Form",
    "Table",
    "TableOptions",
    "Vocabulary",
    "guarded",
    "read_table",
    "read_timestamp",
    "same_unit",
    "unguarded",
]
