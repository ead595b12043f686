"""The problem, a plan, what follows from the two, and the rules. No solver and no files."""
