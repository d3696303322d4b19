"""The two ways that `ifdlab.explore` shows its sliders."""
