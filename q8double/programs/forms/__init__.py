"""Programs as text and as JSON."""
