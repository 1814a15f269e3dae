"""Made-up data for the tests. Nothing here is a test."""
