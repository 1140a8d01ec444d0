"""What every view shares: the state, background jobs, the header, the sidebar and safe text."""
