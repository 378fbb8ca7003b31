"""The join: what stakeholders value, set against what each strategy risks."""
