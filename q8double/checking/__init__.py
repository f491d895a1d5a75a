"""The judge of claims about words and programs, with distances and certificates, for any model."""
