"""How soon the reserves reach the water of an area: a grid of response times, and the bands drawn from it."""
