"""A plan as tables, charts, JSON and printed pages. No Streamlit."""
