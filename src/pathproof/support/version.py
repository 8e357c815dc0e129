"""The version of this release, which every new answer records."""

VERSION = "0.5.0"
