"""Surplus production: a stock with no ages, known by its catches and indices of its biomass."""
