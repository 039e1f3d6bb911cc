"""The bars: which are present along each span, and where they lie in the section."""
