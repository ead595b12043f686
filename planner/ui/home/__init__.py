"""Home: this week of the released plan, and what to do next."""
