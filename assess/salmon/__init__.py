"""Salmon: returns by age, broods, the Ricker curve, and runs under a harvest strategy."""
