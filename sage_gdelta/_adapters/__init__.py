"""From the objects that users pass as matrices to Sage matrices. Internal."""
