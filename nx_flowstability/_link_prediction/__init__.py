"""Where the lost links went, as learned from the links that were seen."""
