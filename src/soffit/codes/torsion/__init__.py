"""Each code's rules for torsion in a solid section."""
