"""The one way in which records change: permissions, checks, saving, history and review."""
