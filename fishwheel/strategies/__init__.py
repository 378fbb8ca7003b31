"""A study's strategies against its states of nature."""
