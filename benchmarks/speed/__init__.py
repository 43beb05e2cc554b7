"""How fast actsym is, as ratios between things measured in one run. `docs/speed.md` gives the method."""
