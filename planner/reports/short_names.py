"""Names that must fit a label or a column."""


def cut_in_the_middle(text: str, most: int) -> str:
    """Return the name, shortened in its middle.

    A long name's end often tells it from its neighbours, so the end is kept.
    """
    if len(text) <= most:
        return text
    end = most // 3
    return f"{text[: most - end - 1]}…{text[-end:]}"
