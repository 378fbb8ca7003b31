"""A module for each screen: what it shows, and what its buttons do."""
