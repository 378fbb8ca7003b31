"""The arithmetic of the decision: values, scores, ranks and tipping points."""
