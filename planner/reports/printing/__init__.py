"""The print pack: its pages, and those as a PDF and as Excel sheets."""
