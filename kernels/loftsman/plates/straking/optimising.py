def optimised(pieces, divider):
    return pieces
