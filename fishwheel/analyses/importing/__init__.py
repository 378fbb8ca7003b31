"""A study from another program's assessment."""
