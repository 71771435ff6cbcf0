"""Where the templates and example files are."""

from pathlib import Path

_PACKAGE = Path(__file__).parent
# A wheel has both folders inside the package; a checkout has them beside it.
_ROOT = _PACKAGE if (_PACKAGE / "templates").is_dir() else _PACKAGE.parent

TEMPLATES = _ROOT / "templates"
EXAMPLES = _ROOT / "plans"
