"""Each code's rules for anchoring, stopping and spacing bars."""
