"""Harvest rules, projection and risk."""
