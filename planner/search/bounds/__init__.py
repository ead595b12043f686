"""The search for proof: the LP, its cuts and the tree."""
