"""A partition read as a block model: to refine it, merge it, weigh it, and doubt it."""
