"""Published figures beside computed ones, as a study's reproduce.toml lists them."""
