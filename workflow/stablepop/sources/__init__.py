"""From a source to observations: its files, and the readers that give the same table for all of them."""
