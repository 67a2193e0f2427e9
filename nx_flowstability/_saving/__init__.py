"""A scan as versioned JSON. docs/result-files.md describes the format, which is a promise."""

FORMAT = "nx-flowstability result"
# The versions differ only in the methods that they know. A result is written in the lowest one
# that can hold it, so that earlier releases open all that they can.
METHODS = {
    1: ("exact", "linear", "first_order"),
    2: ("exact", "sampled", "linear", "first_order"),
}
FORMAT_VERSION = max(METHODS)
