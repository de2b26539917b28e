"""The experiment behind the "Step by step" tab."""
