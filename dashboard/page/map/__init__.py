"""The live map: the scenes of `reports.map` inside the page, and what the user does on them."""
