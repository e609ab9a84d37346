"""The campaign report and blank protocol sheets, each as a PDF and as a page to print."""
