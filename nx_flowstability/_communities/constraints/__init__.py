"""Stage 4: meeting the user's constraints. The rules are ours.

``feasibility`` says what the constraints mean, and decides before any search whether they can be
met. ``stage`` then meets them from any partition: it splits large communities (``splitting``),
dissolves small ones (``dissolving``), and if that is not enough moves single nodes
(``rebalancing``). ``hierarchy`` nests the levels without breaking them.
"""
