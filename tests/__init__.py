"""A folder for each layer of the package. docs/contributing.md says how to run them."""
