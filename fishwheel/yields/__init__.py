"""Per-recruit analysis and reference points."""
