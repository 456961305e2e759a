"""Hulls that come as surfaces or meshes: finding, repairing and cutting them."""
