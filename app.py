"""Turnus: `streamlit run app.py`."""

from roster_core.dashboard.shell import run_app

run_app()
