"""What comes from people and from the field."""
