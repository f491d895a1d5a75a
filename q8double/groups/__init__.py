"""Finite groups: tables, classes, centralisers, characters and irreducible matrices."""
