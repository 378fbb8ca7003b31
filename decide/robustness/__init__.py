"""How far a group agrees, and how far its ranking can be trusted."""
