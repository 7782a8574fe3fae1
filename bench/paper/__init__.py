"""The barrier method beside its paper, and beside the same algorithm in SciPy."""
