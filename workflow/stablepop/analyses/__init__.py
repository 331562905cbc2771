"""The optional analyses: each a module with `run`, beside its declaration."""
