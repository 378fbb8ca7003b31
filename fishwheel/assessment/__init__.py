"""A study's catch-age model: its fit, checks and forecast."""
