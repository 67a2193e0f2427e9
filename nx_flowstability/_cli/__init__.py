"""The command ``flowstability``: a thin layer over the library.

``main`` parses the arguments with ``parser`` and ``flags``. It then calls ``execute(args)`` in the
module ``<subcommand>_command``, which reads through ``inputs`` and writes through ``outputs``.
"""
