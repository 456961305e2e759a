"""What people see of motions and of a transport. The tables are made from a command's JSON.

- `tables`: rows and sentences as text, for the terminal and the report alike.
- `summaries`: what the terminal shows.
- `pictures`: the RAOs, the stowage, the righting levers and the scatter diagram.
- `pages`: the HTML reports, from the templates motions.html and transport.html.

A new column goes in `tables`. A new table goes there too, and then in `summaries` or in the template.
"""
