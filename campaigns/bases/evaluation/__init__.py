"""From stored base measurements to the core's input, and back to their values."""
