"""Solving one scenario at many settings, with plans passed between neighbouring settings."""
