"""Measurements of runs. None of them is part of the experiment."""
