"""From a source to a typed result, and text, JSON, CSV and HTML as views of it."""
