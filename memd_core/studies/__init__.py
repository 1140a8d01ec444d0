"""What-if studies: sweeps, tipping points, the loss of a port, stress tests and comparisons."""
