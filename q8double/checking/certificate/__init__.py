"""Scripts that prove claims again without this package."""
