"""Saving a scan as versioned JSON, and loading it. docs/result-files.md specifies the format."""
