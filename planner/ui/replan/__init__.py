"""The Replan page, and what a replan changes."""
