"""From a fitted model to a Scene: what to draw, as plain data. Nothing here is public."""
