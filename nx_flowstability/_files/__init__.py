"""Files: networks and errors as researchers keep them, and saved results."""
