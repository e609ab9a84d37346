"""From stored EDM protocols to the core's input, and back to their values."""
