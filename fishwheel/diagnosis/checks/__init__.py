"""The checks, a module for each family. Each turns evidence into a verdict and a remedy."""
