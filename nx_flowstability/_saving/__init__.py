"""A scan as versioned JSON. docs/result-files.md describes the format, which is a promise."""

FORMAT = "nx-flowstability result"
# The versions differ only in the methods and options that they know. A result is written in the
# lowest one that can hold it, so that earlier releases open all that they can.
METHODS = {
    1: ("exact", "linear", "first_order"),
    2: ("exact", "sampled", "linear", "first_order"),
    3: ("exact", "sampled", "linear", "first_order"),
}
WITH_LANDING = 3  # the first version whose options name it. Before, it is "strength".
FORMAT_VERSION = max(METHODS)
