"""Promise on Home: sales asks for a date, and a planner books it."""

from datetime import date

import pandas as pd
import streamlit as st

from planner.core import wording
from planner.core.days import Days
from planner.core.errors import InputError
from planner.core.now import now_if_running
from planner.planning import promises
from planner.planning.promises import Answer
from planner.planning.replans import replan_time
from planner.promising import words
from planner.promising.answer import Offer, Promise
from planner.runs import Run
from planner.ui import state, visitor
from planner.ui.faults import show_faults
from planner.ui.guard import guard
from planner.ui.table import show_table
from planner.ui.text import bullets, escape

_NUMBER, _CUSTOMER = "promise-number", "promise-customer"


def show_promise_form(run: Run) -> None:
    if not run.problem.is_dated:
        return
    with st.container(border=True), guard():
        _show_question(run)
        outcome = st.session_state.get(_key("outcome"))
        if isinstance(outcome, Answer):
            # The boxes keep their place, and so what is being typed, if a note appears above them.
            with st.container():
                offer = _show_answer(outcome, run)
            if offer:
                _show_booking(outcome, offer)
        elif outcome is not None:
            st.success(escape(outcome), icon=":material/check_circle:")


def _key(name: str) -> str:
    return f"promise-{name}-{visitor.plant().id}"


def _show_question(run: Run) -> None:
    problem = run.problem
    now, dates = now_if_running(problem), Days(problem).dates
    with (
        st.form("promise", border=False),
        st.container(horizontal=True, vertical_alignment="bottom"),
    ):
        st.subheader("Promise a date", anchor=False, width="content")
        names = list(problem.arrays.item_index)
        item = st.selectbox("Item", names, index=None, key=_key("item"), width=260)
        quantity = st.number_input(
            escape(f"Quantity ({problem.unit})"),
            value=None,
            step=1.0,
            format="%.12g",
            key=_key("quantity"),
            width=140,
        )
        due: date | None = st.selectbox(
            "Wanted by",
            [day for day in dates if now is None or day >= now.date()],
            index=None,
            format_func=wording.day,
            placeholder="As soon as possible",
            key=_key("due"),
            width=200,
        )
        is_asked = st.form_submit_button("Get a date")
    if not is_asked:
        return
    st.session_state.pop(_key("outcome"), None)
    if item is None or quantity is None:
        st.warning("Choose an item and enter a quantity.")
        return
    try:
        with st.spinner("Looking for a day"):
            answer = promises.ask(state.store(), run, item, quantity, due)
    except InputError as error:
        if any(fault.sheet for fault in error.faults):
            show_faults(error.faults, "No date can be given until a planner has corrected this")
        else:
            st.warning(escape(error))
    else:
        st.session_state[_key("outcome")] = answer


def _show_answer(answer: Answer, run: Run) -> Offer | None:
    """Return the offer that is chosen."""
    promise, problem = answer.promise, answer.run.problem
    asked_for = promise.wished if promise.enquiry.due else promise.earliest
    is_good = asked_for is not None and not asked_for.made_late
    (st.success if is_good else st.warning)(f"**{escape(words.answer_in_words(promise))}**")
    notes = [*words.notes_in_words(promise), *answer.notices]
    if answer.at:
        notes.append(f"This is as of {wording.moment(answer.at)}, with the actuals so far.")
    elif replan_time(problem) is None:
        notes.append("This plan has ended, so the answer is as of its start.")
    if answer.run.id != run.id:
        notes.append("Another plan has been released since this answer, so ask again.")
    if notes:
        st.markdown(escape(" ".join(notes)))
    if offer := _chosen_offer(answer):
        _show_offer(promise, offer)
    return offer


def _chosen_offer(answer: Answer) -> Offer | None:
    promise = answer.promise
    if (first := promise.offer) is None:
        return None
    later = (one for one in (promise.earliest, promise.unchanged) if one and one.day > first.day)
    offers = {_offer_label(offer): offer for offer in (first, *later)}
    if len(offers) == 1:
        return first
    key = f"promise-day-{answer.id}"
    harmless = next(k for k, offer in enumerate(offers.values()) if not offer.made_late)
    return offers[
        st.radio("Day", offers, harmless, horizontal=True, key=key, label_visibility="collapsed")
    ]


def _offer_label(offer: Offer) -> str:
    how = "with no change to the plan" if offer.is_unchanged else "with a changed plan"
    return f"{wording.day(offer.day)}, {'and other orders slip' if offer.made_late else how}"


def _show_offer(promise: Promise, offer: Offer) -> None:
    st.markdown(escape(" ".join(words.offer_in_words(promise, offer))))
    if rows := words.slip_rows(offer):
        show_table(pd.DataFrame(rows, columns=list(words.SLIP_HEADINGS)))
    if changes := words.changes_in_words(promise, offer):
        with st.expander(f"{wording.count(len(changes), 'change')} to the plan"):
            st.markdown(bullets(changes))


def _show_booking(answer: Answer, offer: Offer) -> None:
    if not state.may("plan"):
        st.caption("Nothing is reserved yet. Ask a planner to book the order.")
        return
    # Not a form, so that what is typed outlasts asking again.
    with st.container(horizontal=True, vertical_alignment="bottom"):
        st.text_input("Order number", placeholder="The next free one", key=_NUMBER, width=200)
        st.text_input("Customer", key=_CUSTOMER, width=260)
        st.button(
            f"Book for {wording.day(offer.day)}",
            key=f"promise-book-{answer.id}",
            type="primary",
            on_click=_book,
            args=(answer, offer),
        )
    if refusal := st.session_state.pop(_key("refusal"), None):
        st.warning(escape(refusal), icon=":material/block:")
    about = "Booking adds the order to the plant's data, and releases the plan with it."
    if answer.at:
        about += f" Both then start on {wording.moment(answer.at)}."
    st.caption(about)


@guard()
def _book(answer: Answer, offer: Offer) -> None:
    problem, typed = answer.run.problem, st.session_state
    try:
        order = promises.book(state.store(), answer, offer, typed[_NUMBER], typed[_CUSTOMER])
    except InputError as error:  # it belongs by the button, not at the top of the page
        typed[_key("refusal")] = str(error)
        return
    done = (
        f"Order {words.booking_in_words(order, problem.unit)} is booked, and in the released plan."
    )
    if not offer.is_unchanged:
        done += " Lots have changed, so print the pack again."
    typed[_key("outcome")] = done
