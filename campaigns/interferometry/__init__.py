"""The Väisälä interference comparator: set-ups, evenings, transfers and baselines."""
