"""estimate, and the views of its result."""
