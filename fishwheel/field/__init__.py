"""Field estimators as results: their files read, their answers worded and drawn."""
