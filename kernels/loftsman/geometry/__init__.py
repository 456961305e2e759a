"""Hulls, sections and the faired surface through them."""
