"""The Streamlit dashboard: the only part of Turnus that imports Streamlit."""
