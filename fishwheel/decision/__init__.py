"""The decision table: risks joined to what stakeholders value."""
