"""The TS against DL page."""
