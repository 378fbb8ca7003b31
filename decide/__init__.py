"""The analytic hierarchy process."""
