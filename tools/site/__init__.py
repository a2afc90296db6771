"""Build the site that _quarto.yml defines, with Sphinx in place of Quarto."""
