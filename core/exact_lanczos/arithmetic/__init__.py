"""Floating point in any format, with every operation rounded correctly and counted."""
