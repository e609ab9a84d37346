"""Users: their roles, tokens and one-time links, and how often they may try something."""
