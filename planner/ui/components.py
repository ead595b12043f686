"""Joining a component's plain JavaScript and CSS from their parts."""

from pathlib import Path

_DOM_HELPERS = Path(__file__).with_name("dom.js")
_BASE_STYLES = Path(__file__).with_name("component.css")


def joined_script(folder: Path, *parts: str) -> str:
    """The parts make one module, which begins with the helpers of ``dom.js``."""
    return _joined(_DOM_HELPERS, *(folder / f"{part}.js" for part in parts))


def joined_styles(folder: Path, *parts: str) -> str:
    return _joined(_BASE_STYLES, *(folder / f"{part}.css" for part in parts))


def _joined(*files: Path) -> str:
    return "\n".join(file.read_text(encoding="utf-8") for file in files)
