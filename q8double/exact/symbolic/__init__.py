"""Exact functions of a user's symbols, whose equality is decided without simplifying."""
