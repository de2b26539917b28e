"""One module for each tab, named as in `Settings.tab`."""
