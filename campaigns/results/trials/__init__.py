"""Recomputing a campaign under another convention, and comparing the two."""
