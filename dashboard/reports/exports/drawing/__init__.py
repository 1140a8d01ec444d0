"""What every exported picture shares: fonts, lettering, the page, and writing it as PNG, SVG or PDF."""
