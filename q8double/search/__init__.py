"""Searches for braids, corrections and entanglers. What they find is then proved by the judge."""
