"""Plates that are given one by one, as surfaces or solids, and are no part of a hull."""
