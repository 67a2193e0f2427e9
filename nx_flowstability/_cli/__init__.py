"""The command ``flowstability``: a thin layer over the library."""
