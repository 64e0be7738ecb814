"""Pieces of a page that several pages use.

Start with `widgets.py`, which shows users' text safely and ties widgets to the workspace. A page is
built from `header.py`, `cards.py` and `proposal.py`, in the look of `.streamlit/config.toml` and
`style.css`. A roster page has `frame.py` at the top, then `roster_figures.py`, `choice.py`,
`matrix.py` and `roster_charts.py`, and in its tabs `grid.py` and `details.py`. `reports.py`,
`sharing.py` and `publishing.py` draw the header's buttons. `uploads/` reviews an upload.
`saving.py` saves whatever is open, and `confirming.py` previews a change to a depot.
"""
