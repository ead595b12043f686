"""Scenarios, runs side by side, and the comparison of the methods. No Streamlit in here."""
