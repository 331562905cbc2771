"""The core rules, one module each, and the batch of populations that passes between them."""
