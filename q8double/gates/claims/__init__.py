"""Claims about what a word does: reading them, judging them, and certificates."""
