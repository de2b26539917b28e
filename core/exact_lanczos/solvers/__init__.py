"""Solvers of linear systems, one a file."""
