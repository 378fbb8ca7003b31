"""A live meeting: its state, the listener that phones reach, and its results."""
