"""Replies checked against each other: who gave them, and what was said twice."""
