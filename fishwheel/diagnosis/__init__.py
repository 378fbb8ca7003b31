"""Whether a fit can be trusted, and how rival variants compare."""
