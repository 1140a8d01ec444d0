"""Each kind of file, opened as sheets. No reader follows a reference to another file or to the network."""
