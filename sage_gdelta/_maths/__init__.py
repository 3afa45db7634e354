"""Exact mathematics on columns and matrices, behind the public modules."""
