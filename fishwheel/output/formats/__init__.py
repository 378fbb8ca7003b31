"""Each form that a result can take."""
