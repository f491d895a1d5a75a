"""Steps, their runner, encodings, and the text and JSON forms of programs."""
