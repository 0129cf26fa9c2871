"""The folders that come with the package."""

from pathlib import Path


def shipped_folder(name: str) -> Path:
    """`components` or `examples`: inside an installed package, or beside it in a checkout."""
    package = Path(__file__).resolve().parent.parent
    installed = package / "shipped" / name
    return installed if installed.is_dir() else package.parent / name
