"""Words, fusion-tree spaces, exchanges and charge measurements."""
