"""Shell plates: laying them on a hull and developing them."""
