"""Block re-assignment: the engine for whole depots."""
