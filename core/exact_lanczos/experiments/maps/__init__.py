"""The experiment behind the "Map" tab."""
