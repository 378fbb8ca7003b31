"""Estimators for field samples, each with its variance."""
