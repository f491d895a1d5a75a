"""The exact data of any model, with anyons as numbers, and what follows from them alone."""
