"""The public functions: their signatures, documentation and defaults."""
