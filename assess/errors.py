"""The error that `assess` raises for values it cannot work with."""


class ModelError(ValueError):
    """A model, its data or its settings cannot give a sound answer; the message says why."""
