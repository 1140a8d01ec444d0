"""How soon the reserves reach each point, and which of them would reach the most."""
