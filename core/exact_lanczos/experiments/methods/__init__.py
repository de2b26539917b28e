"""The experiment behind the "Other methods" tab."""
