"""Electronic distance measurement. `chain.reduce_lines` is the way in."""
