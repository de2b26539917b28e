"""Plots, as pure functions of a result."""
