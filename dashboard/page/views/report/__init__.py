"""The Report view: previews and downloads of the current plan."""
