"""The sections to check: where they are, their properties, and their service and factored moments."""
