"""The largest tables that the package takes on."""

from ._errors import DataError

MAX_ROWS = 2_000_000
MAX_COLUMNS = 10_000
MAX_CELLS = 100_000_000
MAX_BYTES = 1_000_000_000

# Real tables shrink some tens of times when compressed. Small ones may shrink as they like.
_MAX_RATIO = 300
_ANY_RATIO_BYTES = 100_000_000


def check_size(n_rows: int, n_columns: int, what: str = "The table", n_cells: int = 0) -> None:
    """Refuse a table past a limit, before anything of that size is built."""
    for size, limit, unit, remedy in (
        (n_rows, MAX_ROWS, "rows", "Take a sample, or count equal rows and pass them as weights"),
        (n_columns, MAX_COLUMNS, "columns", "Keep only the columns that you need"),
        (
            max(n_cells, n_rows * n_columns),
            MAX_CELLS,
            "cells",
            "Take a sample of the rows, or fewer columns",
        ),
    ):
        if size > limit:
            raise DataError(f"{what} has {size:,} {unit}, and the limit is {limit:,}. {remedy}.")


def check_bytes(size: int, what: str) -> None:
    """Refuse a file that is too large to hold."""
    if size > MAX_BYTES:
        raise DataError(
            f"{what} is too large: the limit is {MAX_BYTES // 10**6:,} MB. "
            "Save only the rows and columns that you need."
        )


def check_unpacked(size: int, packed: int, what: str) -> None:
    """Refuse compressed content that is too large, outright or for the file that holds it."""
    limit = min(MAX_BYTES, max(_ANY_RATIO_BYTES, _MAX_RATIO * packed))
    if size > limit:
        raise DataError(
            f"{what} is too large: it would unpack to more than {limit // 10**6:,} MB, the limit "
            "for a compressed file of its size. Save the table alone, as plain CSV."
        )
