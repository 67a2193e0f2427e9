"""Stage 3: a walk's covariance at a Markov time, by each method."""
