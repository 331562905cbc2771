"""What `Results` offers besides its tables: one population, meanings, figures, the page and the displays."""
