"""The experiment behind the "Design a problem" tab."""
