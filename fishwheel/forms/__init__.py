"""Questionnaires and mapping files, written for the facilitator."""
