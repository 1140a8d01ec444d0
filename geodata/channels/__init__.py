"""The built-in channels: ship canals and navigable rivers that the coastline lacks, and passages closed to ships."""

from geodata.channels.built_in import (
    CHANNELS_CREDIT,
    BuiltInChannel,
    ClosedPassage,
    built_in_channels,
    channels_in,
    chinese_names,
    closed_passages,
)

__all__ = [
    "CHANNELS_CREDIT",
    "BuiltInChannel",
    "ClosedPassage",
    "built_in_channels",
    "channels_in",
    "chinese_names",
    "closed_passages",
]
