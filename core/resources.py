"""Folders that ship with the code."""

from pathlib import Path

_PACKAGE = Path(__file__).parent
# The wheel carries both folders inside `core`; a checkout has them beside it.
_ROOT = _PACKAGE if (_PACKAGE / "migrations").is_dir() else _PACKAGE.parent

SHANGHAI = _ROOT / "data" / "shanghai"
MIGRATIONS = _ROOT / "migrations"
