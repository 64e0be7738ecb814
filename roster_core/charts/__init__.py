"""Altair charts. Field names are fixed, so users' text is only ever a value."""
