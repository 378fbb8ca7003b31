"""A [production] table and its files, as a model."""
