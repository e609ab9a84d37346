"""From stored interferometer protocols to the core's input, and back to their values."""
