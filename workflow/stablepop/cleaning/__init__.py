"""Observations in, sound batches out: what to read, the checks of each series, and common age groups."""
