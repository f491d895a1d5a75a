"""Qubit encodings, frames, gate claims, protocols and the compiler."""
