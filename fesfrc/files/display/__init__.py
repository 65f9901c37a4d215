"""Shows results as a few lines of text, as HTML in a notebook, and as pandas frames."""
