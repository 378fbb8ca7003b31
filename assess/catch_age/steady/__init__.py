"""A stock in a steady state: yield per recruit and reference points."""
