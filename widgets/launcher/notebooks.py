"""Where the shipped notebooks are."""

from pathlib import Path

# A wheel carries the notebooks inside the package; a checkout has them beside it.
_PACKAGE = Path(__file__).resolve().parent.parent
FOLDER = (_PACKAGE if (_PACKAGE / "notebooks").is_dir() else _PACKAGE.parent) / "notebooks"
DASHBOARD = FOLDER / "dashboard.ipynb"

# Names the file that the dashboard notebook opens.
FILE_VARIABLE = "OPINION_SHIFT_FILE"
