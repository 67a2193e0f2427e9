"""Colours that stay apart under the common kinds of colour blindness."""

# Okabe and Ito's palette.
BLUE, ORANGE, GREEN, PINK = "#0072B2", "#E69F00", "#009E73", "#CC79A7"
SKY, VERMILION, YELLOW = "#56B4E9", "#D55E00", "#F0E442"
SERIES = BLUE, ORANGE, GREEN, PINK, SKY, VERMILION, YELLOW

INK, GREY, PALE = "#222222", "#777777", "#CCCCCC"

ROLES = {"upstream": SKY, "core": ORANGE, "downstream": PINK, "isolated": PALE}

SEQUENTIAL = "viridis"
DIVERGING = "RdBu_r"
