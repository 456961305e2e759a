"""What people touch. It parses options, schedules work and presents results; every answer comes from the library.

Imports run one way, in this order: `cli`, `grasshopper`, `pipeline`, `report`.
"""
