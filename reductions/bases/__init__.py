"""Base measurement with invar wires (Sigl and Herzog 1960) and rigid bars (Jordan 1896)."""
