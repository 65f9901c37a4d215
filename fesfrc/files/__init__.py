"""Reading and writing files as users keep them. The lowest layer: it knows no mechanics."""
