"""The paper's ways to read a partition, its estimate of the errors, and names for communities."""
