"""Services for every stage: kernels, workers, cancellation, memory, warnings, argument checks."""
