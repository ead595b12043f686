"""Looking after the saved runs."""

from collections.abc import Sequence

from planner.planning.data import TOOK_DATA
from planner.planning.origins import input_of
from planner.plant_data.changes import changes_between
from planner.runs import ChangeSet, Run, StoreReader
from planner.runs.store import writing


def stop(store: StoreReader, run_ids: Sequence[str]) -> None:
    with writing(store) as writer:
        for run_id in run_ids:
            writer.stop(run_id)


def rename(store: StoreReader, run_id: str, name: str) -> None:
    with writing(store) as writer:
        writer.rename(run_id, name)


def copy(store: StoreReader, run_id: str) -> str:
    with writing(store) as writer:
        copy_id = writer.copy(run_id)
        writer.note("Copied", run_id=run_id)
    return copy_id


def delete(store: StoreReader, run_ids: Sequence[str]) -> None:
    with writing(store) as writer:
        for run_id in run_ids:
            writer.delete(run_id)


def restore(store: StoreReader, run_id: str) -> None:
    with writing(store) as writer:
        writer.restore(run_id)


def data_in_place(store: StoreReader, run: Run) -> ChangeSet:
    """Return the changes that make the run's whole input the plant's data."""
    changes = changes_between(store.latest().data, input_of(store, run).data)
    return ChangeSet(changes, TOOK_DATA, run_id=run.id)


def decline_offer(store: StoreReader, offer: str, occasion: str) -> None:
    """Remember that the person does not want what a page has offered on this occasion."""
    with writing(store) as writer:
        writer.put_draft(offer, occasion)
