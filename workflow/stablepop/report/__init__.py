"""Comparison tables, figures and the page."""
