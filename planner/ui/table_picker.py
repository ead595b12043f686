"""Picking a table. Those of rules that the plant does not use stay out of sight until added."""

from collections.abc import Sequence

import streamlit as st

from planner.plant_data.cells import PlantData
from planner.plant_data.views import topics_in_use
from planner.workbook import schema
from planner.workbook.schema import Sheet

Topics = frozenset[str]


def pick_table(
    data: PlantData, key: str, more: Sequence[str], in_url: bool, can_add: bool = True
) -> tuple[str, Topics]:
    """The name picked, and the topics in sight. One stays in sight when its last value goes."""
    used = topics_in_use(data)
    added: set[str] = st.session_state.setdefault(f"{key}-topics", set())
    in_link = st.query_params.get(key, "") if in_url else ""
    asked = schema.SHEETS.get(st.session_state.get(key) or in_link)
    added |= used
    if asked and not _is_in_sight(asked, frozenset(added)):
        added.add(asked.topic)
    with st.container(horizontal=True, wrap=False):
        choice = st.container()
        if can_add:
            with st.popover("More rules", icon=":material/add:"):
                _ask_for_topics(added, used, key)
    topics = frozenset(added)
    names = [name for name, sheet in schema.SHEETS.items() if _is_in_sight(sheet, topics)]
    picked = choice.pills(
        "Table",
        [*names, *more],
        default=schema.ITEMS,
        required=True,
        key=key,
        bind="query-params" if in_url else None,
        label_visibility="collapsed",
    )
    return picked or schema.ITEMS, topics


def _is_in_sight(sheet: Sheet, topics: Topics) -> bool:
    # A rule with a column in Lines or Recipes needs that table, whatever else the plant uses.
    is_shared = sheet.name in (schema.LINES, schema.RECIPES)
    others = (column.topic for column in sheet.columns if is_shared)
    return not sheet.topic or bool(topics & {sheet.topic, *others})


def _ask_for_topics(added: set[str], used: set[str], key: str) -> None:
    def switch(topic: str) -> None:
        added.symmetric_difference_update({topic})
        st.session_state[key] = _tables_of(topic)[0] if topic in added else schema.ITEMS

    for topic, about in schema.TOPICS.items():
        st.session_state[f"{key}-topic-{topic}"] = topic in added
        st.checkbox(
            f"**{topic}.** {about} :gray[In {', '.join(_tables_of(topic))}.]",
            key=f"{key}-topic-{topic}",
            disabled=topic in used,
            on_change=switch,
            args=(topic,),
        )


def _tables_of(topic: str) -> list[str]:
    """Its own tables, then those that it adds a column or a setting to."""
    own = [name for name, sheet in schema.SHEETS.items() if sheet.topic == topic]
    parts = {name: sheet.columns for name, sheet in schema.SHEETS.items()}
    parts[schema.SETTINGS] = schema.SETTING_ROWS
    others = [name for name, columns in parts.items() if any(c.topic == topic for c in columns)]
    return list(dict.fromkeys(own + others))
