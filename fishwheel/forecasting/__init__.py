"""Next season's stock and allowed harvest."""
