"""The page for the plant's manager."""
