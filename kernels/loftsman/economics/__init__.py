"""Economics: what added steel costs, and when the fuel that it saves has paid for it. The stages are:

1. `steel`: if the steel comes from a check of the structure, its mass is taken from there, with any doubts about it.
2. `settings`: the rates are checked, and those that are left out get their defaults.
3. `costing`: the steel is priced, and the savings are discounted. Then each main input is varied.

A new item of cost goes in `costing._price`, with a field in `Cost`. A new rate goes in `settings`, and becomes an
argument of `retrofit_cost` and an option of the command. A new type of ship goes in `settings.TYPE_FACTORS`. Terms:

PODAC
    The Product-Oriented Design and Construction cost model, which gives hours of labour from a mass of steel.
size factor, type factor
    PODAC's multipliers of those hours, for the ship's displacement and for its kind.
gain
    The share of the engines' power that the change saves.
payback
    The time until the discounted savings equal the cost.
"""
