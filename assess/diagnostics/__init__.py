"""Whether a catch-age fit can be trusted: the numbers behind each check."""
