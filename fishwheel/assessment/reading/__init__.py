"""From a study's tables and files to a catch-age model."""
