"""One module per rule: populations in, tables out."""
