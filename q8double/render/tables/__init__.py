"""Tables: what each kind holds, and how each format writes it."""
