"""A scan as versioned JSON. docs/result-files.md describes the format, which is a promise."""

FORMAT = "nx-flowstability result"
FORMAT_VERSION = 3  # 2 brought the method "sampled", and 3 the option "landing"
