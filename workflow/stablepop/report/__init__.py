"""From the finished tables: comparison tables, figures and the page."""
