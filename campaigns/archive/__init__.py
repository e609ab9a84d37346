"""The campaign archive: a ZIP of plain JSON and the original files."""
