"""Weights and consistency from pairwise comparisons, for one matrix or a stack of them."""
