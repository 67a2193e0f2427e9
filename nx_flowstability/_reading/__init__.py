"""From edge lists and graph files, as people save them, to a ``DiGraph``."""
