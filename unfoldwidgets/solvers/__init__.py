"""Arrays in, arrays out. Nothing here is public."""
