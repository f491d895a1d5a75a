"""What every layer shares: errors, verdicts, progress and text files."""
