"""The roster on the manager's desk, and what can be done to it."""
