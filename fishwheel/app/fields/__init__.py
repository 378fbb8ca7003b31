"""Forms for a study file's tables: described once as data, then drawn and read alike."""
