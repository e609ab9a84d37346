"""Bytes to plain records and back, one module a format. Nothing here knows the database."""


class FormatError(ValueError):
    """A file cannot be read; the message says where and why."""
