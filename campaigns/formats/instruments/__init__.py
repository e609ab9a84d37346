"""The downloads of total stations, one module a format."""
