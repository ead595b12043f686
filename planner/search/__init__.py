"""The recommended method: a first plan, a search for better ones and a search for proof."""
