"""Finding rosters: exact models on CBC, and a search for whole depots."""
