"""Reducing a campaign anew under another convention, and comparing the two."""
