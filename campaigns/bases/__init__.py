"""Base measurement: wire sections and calibrations, bar runs and comparisons, and the base."""
