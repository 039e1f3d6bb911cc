"""Chooses a member's size and bars, and finds the changes that fix a failing member.

This package has no rules about what passes. It proposes members, and the engine checks each of them. Read `designer.py`
first.
"""
