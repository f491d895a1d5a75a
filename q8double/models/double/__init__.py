"""The quantum double D(G), derived from the group."""
