"""Reads a member from a member file, or from keys given in Python."""
