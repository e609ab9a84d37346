"""The air: water vapour, refractivity, and met readings with their checks."""
