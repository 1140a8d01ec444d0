"""The four views. Each is a package whose `view.show(state)` draws it."""
