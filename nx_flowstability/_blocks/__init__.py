"""Stage 5b: a partition read as a block model, to refine it and to weigh it against others."""
