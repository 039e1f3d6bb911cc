"""The calculation report, and the step-by-step calculation (the "working") in it."""
