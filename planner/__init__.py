"""Production planning for a soft-drink bottling line."""
