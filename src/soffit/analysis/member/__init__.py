"""The member as it is built: its spans, supports, materials and concrete outline."""
