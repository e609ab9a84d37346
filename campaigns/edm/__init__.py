"""Electronic distance measurement: its protocol, and the way from stored rows to the core."""
