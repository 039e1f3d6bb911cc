"""The loads on the member, and the order in which they arrive."""
