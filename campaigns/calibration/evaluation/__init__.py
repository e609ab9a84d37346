"""From stored calibrations to the core's input, and back to their values."""
