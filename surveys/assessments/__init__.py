"""Readers of other programs' assessments. Each parses text, and gives one `Assessment`."""
