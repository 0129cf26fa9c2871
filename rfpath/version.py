"""The product's version, and the newest rig-file format that it reads."""

__version__ = "1.0.0"
FORMAT_VERSION = 1
