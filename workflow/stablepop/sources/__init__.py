"""One reader per publisher, each giving the same table of observations."""
