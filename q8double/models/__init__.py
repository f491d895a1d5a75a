"""Anyon models as users see them: the interface, and one file or folder for each family."""
