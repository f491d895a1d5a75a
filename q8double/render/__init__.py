"""LaTeX, text and pictures of everything in the layers below."""
