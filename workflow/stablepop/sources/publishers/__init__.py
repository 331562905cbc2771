"""A reader for each large publisher, and what the named sources ask of their sites."""
