"""The public functions, with their documentation and defaults, and the checks of their input."""
