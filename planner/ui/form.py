"""Number boxes with limits, and the button that acts only if they are kept."""

from typing import Any, TypeVar

import streamlit as st

from planner.core.validation import LARGEST_NUMBER

_Value = TypeVar("_Value", int, float, float | None)


class Form:
    """Streamlit's own limits show an error but hand over the value from before, so a button would
    act on a number that is no longer on screen. These boxes hand over what was typed.
    """

    def __init__(self) -> None:
        self._refusals: list[str] = []

    @property
    def is_sound(self) -> bool:
        return not self._refusals

    def number(
        self,
        label: str,
        value: _Value,
        least: float = 0,
        most: float = LARGEST_NUMBER,
        *,
        width: int,
        **settings: Any,
    ) -> _Value:
        """A refused number stays in its box. ``value`` then stands in, to draw the rest with."""
        with st.container(width=width, gap="xxsmall"):
            typed: Any = st.number_input(label, value=value, **settings)
            if typed is None or least <= typed <= most:
                return typed
            limit = f"{least:,.15g} or more" if typed < least else f"{most:,.15g} or less"
            st.markdown(f":red[:small[Enter {limit}.]]")
        self._refusals.append(f"For “{label}”, enter {limit}.")
        return value

    def button(self, label: str, **settings: Any) -> bool:
        """Draw it after the boxes. A click is void while a number is refused.

        It is not greyed out then, or the click that also sends the corrected number would be lost.
        The refusal is repeated at the button, since its box may be folded away.
        """
        is_clicked = st.button(label, **settings)
        if is_clicked and self._refusals:
            st.markdown(f":red[{' '.join(self._refusals)}]")
        return is_clicked and self.is_sound
