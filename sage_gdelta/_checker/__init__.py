"""The program that checks proofs, and the way to run it. It shares no code with the search."""
