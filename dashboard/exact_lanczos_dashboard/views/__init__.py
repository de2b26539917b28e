"""Thin Panel views over the state."""
