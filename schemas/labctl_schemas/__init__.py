"""Every stored format: recipes, rig files, the run record and its tables."""
