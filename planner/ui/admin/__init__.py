"""The Plants page: the plants and their people."""
