"""A scan as versioned JSON. docs/result-files.md describes the format, which is a promise."""

FORMAT = "nx-flowstability result"
FORMAT_VERSION = 1
