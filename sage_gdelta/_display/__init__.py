"""Pictures, and the printed form of a column number."""
