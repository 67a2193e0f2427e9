"""A partition read as a block model: to settle it, refine it, merge it and weigh it."""
