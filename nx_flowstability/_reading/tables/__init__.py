"""Tables of edges, errors and events: their form, their columns and their cells."""
