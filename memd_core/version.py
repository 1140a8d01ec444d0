"""The product's version, as recorded in plans."""

from importlib.metadata import version

VERSION = version("memd")
