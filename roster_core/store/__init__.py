"""Shared snapshots and drafts, in SQLite or PostgreSQL."""
