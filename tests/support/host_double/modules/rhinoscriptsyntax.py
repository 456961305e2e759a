"""compas_rhino imports this, and the components use none of it."""
