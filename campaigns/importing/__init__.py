"""Importing a file: a preview of what it would store, and then all of it or nothing."""
