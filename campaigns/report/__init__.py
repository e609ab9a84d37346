"""The campaign report, as a PDF and as a page to print."""
