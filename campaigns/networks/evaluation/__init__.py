"""From stored networks and plans to the core's input, and back to their values."""
