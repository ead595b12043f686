"""Streamlit imports this file once to build the server, and runs it as the Home page."""

import streamlit as st

if __name__ == "__main__":
    from planner.ui.home.home_page import show_home_page

    show_home_page()
else:
    from planner.server.start import app_settings

    app = st.App(__file__, **app_settings())
