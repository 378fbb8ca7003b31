"""The weighted catch-age model and its fit."""
