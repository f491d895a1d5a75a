"""One suite of exhaustive proofs that serves any model."""
