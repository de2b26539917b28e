"""The step-by-step player and the lemma's view, which run in the browser."""
