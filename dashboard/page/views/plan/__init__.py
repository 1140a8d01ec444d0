"""The Plan view: the answer, the map, and the detail behind them."""
