"""What comes of an analysis: the result, its files, plots and report."""
