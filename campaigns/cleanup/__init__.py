"""Tidying a campaign up: merging, moving, changing many, closing, and taking each back."""
