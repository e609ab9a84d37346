"""Forms only parse what is typed. All checks belong to the save path."""
