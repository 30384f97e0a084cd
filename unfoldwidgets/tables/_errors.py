"""The error for bad input, and the wording that its messages share."""

from collections.abc import Iterable

import numpy as np


class DataError(ValueError):
    """Input that cannot be used as it is. The message names the cause and the remedy."""


def quoted(value: object) -> str:
    """Show a label or a cell as the user would have typed it."""
    if isinstance(value, np.generic):
        value = value.item()
    if isinstance(value, float) and value.is_integer() and abs(value) < 1e15:
        value = int(value)
    text = repr(value)
    return text if len(text) <= 80 else f"{text[:76]}...{text[-1]}"


def listed(values: Iterable[object], most: int = 6) -> str:
    """Join labels for a message, counting the ones that there is no room for."""
    values = list(values)
    shown = ", ".join(quoted(value) for value in values[:most])
    return shown if len(values) <= most else f"{shown} and {len(values) - most:,} more"


def counted(count: float, noun: str, plural: str | None = None) -> str:
    """Write '1 row' or '1,200 rows'."""
    number = f"{count:,.0f}" if float(count).is_integer() else f"{count:,.1f}"
    return f"{number} {noun if count == 1 else plural or noun + 's'}"
