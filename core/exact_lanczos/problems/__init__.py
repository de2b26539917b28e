"""Test problems: spectra, their representatives, and the structure that the theorems need."""
