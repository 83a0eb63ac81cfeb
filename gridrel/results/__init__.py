"""Immutable indices and cut sets."""
