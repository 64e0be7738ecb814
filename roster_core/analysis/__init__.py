"""Questions that take several solves, or a roster that already exists."""
