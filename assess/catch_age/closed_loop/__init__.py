"""The catch-age model as a manager would use it in a simulated future."""
