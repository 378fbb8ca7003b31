"""From the answers of many people to the priorities of a group."""
