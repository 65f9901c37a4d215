"""Makes meshes of beams and outlines, reads them from files, and checks them."""
