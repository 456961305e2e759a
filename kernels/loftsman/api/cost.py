"""To be described."""

from loftsman.economics.costing import retrofit_cost as retrofit_cost
