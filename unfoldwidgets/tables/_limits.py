"""The largest tables that the package takes on."""

from ._errors import DataError

MAX_ROWS = 2_000_000
MAX_COLUMNS = 10_000
MAX_CELLS = 100_000_000


def check_size(n_rows: int, n_columns: int, what: str = "The table") -> None:
    """Refuse a table past a limit, before anything of that size is built."""
    for size, limit, unit, remedy in (
        (n_rows, MAX_ROWS, "rows", "Take a sample, or count equal rows and pass them as weights"),
        (n_columns, MAX_COLUMNS, "columns", "Keep only the columns that you need"),
        (n_rows * n_columns, MAX_CELLS, "cells", "Take a sample of the rows, or fewer columns"),
    ):
        if size > limit:
            raise DataError(f"{what} has {size:,} {unit}, and the limit is {limit:,}. {remedy}.")
