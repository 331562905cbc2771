"""What several stages need, so that none imports another."""
