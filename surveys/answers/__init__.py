"""Stakeholders' answers, from any layout to one long table."""
