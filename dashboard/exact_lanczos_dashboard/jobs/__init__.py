"""Experiments run in worker processes, so that no user waits for another."""
