"""Files and frames to one list, and what that list shows."""
