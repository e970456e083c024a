"""pyproject.toml holds the rest. Its own discovery cannot find packages under a renamed root."""

from setuptools import find_packages, setup

setup(packages=["wearplan", *(f"wearplan.{name}" for name in find_packages(include=["core*", "pages*"]))])
