"""What stands below the map. Each file has a `show(state, shown)`, and `view.SECTIONS` lists them in order."""
