"""The CG experiment over a grid of settings: `sweep`, and the experiment behind the "Map" tab."""
