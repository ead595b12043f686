"""Planning on from a moment: what has happened, the state that it leaves, and what changes."""
