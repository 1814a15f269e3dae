"""Plain functions on arrays. Nothing here prints, warns or touches a file."""
