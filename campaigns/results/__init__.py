"""Stored results: writing them, comparing them, counting them and tracing them."""
