"""Questioning and changing a plan: reasons, edits, pins and next week. No solver, no Streamlit."""
