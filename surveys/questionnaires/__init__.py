"""Questionnaires to send out, made from a hierarchy."""
