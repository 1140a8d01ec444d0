"""Where the data that ships with the product lies."""

from pathlib import Path

# Beside the packages, in a checkout and in an installed wheel alike.
ASSETS = Path(__file__).resolve().parent.parent / "assets"


def preset_files() -> dict[str, Path]:
    """The built-in scenarios, by name."""
    return {path.stem: path for path in sorted((ASSETS / "presets").glob("*.json"))}
