"""The run through the stages at every Markov time, spread over workers."""
