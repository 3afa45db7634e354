"""The compiled inner loops. Internal, and free of Sage."""
