"""Files: the text forms of matrices, and atomic writes."""
