"""The Data view: the scenario as tables, importing the user's own, and saving and opening."""
