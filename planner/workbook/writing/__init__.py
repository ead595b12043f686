"""The template and the download."""
