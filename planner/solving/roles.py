"""What a solver process does in each role."""

from planner.engines.base import Engine
from planner.solving.board import Board
from planner.solving.published import solve_published


def play(board: Board, engine: Engine) -> None:
    if board.task.role != "improve" and not solve_published(board, engine):
        board.send(("infeasible", None))
