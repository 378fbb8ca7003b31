"""From a model and its data to the best fit."""
