"""Stage 4: the user's constraints, which ``enforce.py`` applies in turn. The rules are ours."""
