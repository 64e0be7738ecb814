"""Everything that sets Numba up, through its documented interface."""
