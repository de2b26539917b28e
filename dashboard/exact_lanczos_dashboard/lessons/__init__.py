"""Lessons are TOML files: the ones in this folder, and any in a lecturer's own."""
