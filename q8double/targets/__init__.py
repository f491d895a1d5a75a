"""The kinds of qubit that a circuit compiles to, by name."""
