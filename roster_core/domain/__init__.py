"""Plans, rosters, rules and the evaluator. Nothing here knows how a roster is found."""
