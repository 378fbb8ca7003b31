"""A study file as it was typed."""
