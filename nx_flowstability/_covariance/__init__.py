"""A walk's covariance at a Markov time, by each method."""
