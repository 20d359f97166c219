"""Event days, flights and holds, and the four ways of folding them. Knows no solver."""
