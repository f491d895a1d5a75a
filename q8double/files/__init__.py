"""Models in files: our own JSON, and the tables of decimals that others publish."""
