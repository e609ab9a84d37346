"""From stored angle protocols and levellings to the core's input, and back to their values."""
