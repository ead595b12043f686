"""With no plant rule in use, TS and DL are the paper's models and nothing more."""

import itertools
from dataclasses import replace

import mip
import pytest

from planner import Pin
from planner.core.index_arrays import everywhere
from planner.engines import engine_for
from planner.engines.base import completed, relax
from planner.engines.cbc import cuts_in_log
from planner.generator import paper_case, random_plant
from planner.model.program import Program
from planner.model.published import published_model
from planner.model.scaling import ScaledProblem
from planner.search.messages import NewStats
from tests.search.in_process import run


def papers_lp_bound(problem, lifted):
    """Equations (1) to (15) and (27), one by one. Node n is the ghost item."""
    data, model = problem.arrays, mip.Model(solver_name=mip.CBC)
    model.verbose = 0
    (line,) = data.lines
    n, total = data.item_count, mip.xsum
    items, nodes = range(n), range(n + 1)
    pairs = list(itertools.permutations(items, 2))
    costs, balance = [], list(data.opening_balance.tolist())
    for t in range(data.period_count):
        most, capacity = int(data.max_tanks[t]), float(line.capacity[t])
        x, stock, late = ([model.add_var() for _ in items] for _ in range(3))
        z = {arc: model.add_var(ub=1) for arc in itertools.permutations(nodes, 2)}
        u = [model.add_var() if lifted else model.add_var(lb=1, ub=n) for _ in items]
        into = [total(z[i, k] for i in nodes if i != k) for k in nodes]
        out_of = [total(z[k, j] for j in nodes if j != k) for k in nodes]
        tanks = [model.add_var() for _ in problem.syrups]
        for syrup, w, litres in zip(problem.syrups, tanks, data.litres_per_unit, strict=True):
            y, empty = model.add_var(ub=1), model.add_var()
            model += total(litres[j] * x[j] for j in items) == data.tank_litres * (w - empty)
            model += empty <= 1 - syrup.min_litres / data.tank_litres
            model += y <= w
            model += w <= most * y
        model += total(tanks) <= most
        changing = total(line.changeover_minutes[arc] * z[arc] for arc in pairs)
        model += total(line.minutes_per_unit[j] * x[j] for j in items) + changing <= capacity
        model += total(into[:n]) <= most
        for j in items:
            model += balance[j] + x[j] - stock[j] + late[j] == data.demand[j, t]
            model += line.minutes_per_unit[j] * x[j] <= capacity * into[j]
            model += out_of[n] >= into[j]
            balance[j] = stock[j] - late[j]
            costs += [data.holding_cost[j] * stock[j], data.backorder_cost[j] * late[j]]
        for k in nodes:
            model += out_of[k] <= 1
            model += into[k] == out_of[k]
        for i, j in pairs:
            model += u[i] - u[j] + n * z[i, j] + lifted * (n - 2) * z[j, i] <= n - 1
            costs.append(line.changeover_cost[i, j] * z[i, j])
    model.objective = total(costs)
    assert model.optimize() == mip.OptimizationStatus.OPTIMAL
    return model.objective_value


@pytest.mark.parametrize("method", ["ts", "dl"])
@pytest.mark.parametrize(
    "problem",
    [
        *(paper_case(klass, seed=1) for klass in (1, 2, 3)),
        *(random_plant(seed, items=8, syrups=3, periods=3, load=0.95) for seed in range(3)),
    ],
)
def test_the_lp_relaxation_is_that_of_the_papers_equations(problem, method):
    lifted = method == "dl"
    model = published_model(ScaledProblem(problem), method)
    outcome = relax(engine_for("cbc"), model.program, 60)
    assert outcome.objective * model.scaled.money == pytest.approx(
        papers_lp_bound(problem, lifted), rel=1e-6
    )


@pytest.mark.parametrize("lifted", [False, True])
def test_there_is_no_row_beyond_the_papers(lifted):
    n, syrups, periods = 6, 2, 3
    problem = random_plant(0, items=n, syrups=syrups, periods=periods)
    program = published_model(ScaledProblem(problem), "dl" if lifted else "ts").program
    rows_by_equation = {
        "(2) syrup": syrups,
        "(4) tanks": 2 * syrups,
        "(27) order" if lifted else "(13) order": n * (n - 1),
        **dict.fromkeys(["(5) max tanks", "(7) capacity", "(9) max lots", "(11) one tour"], 1),
        **dict.fromkeys(["(6) stock", "(8) setup", "(10) started", "(11) entered", "(12) left"], n),
    }
    assert +program.row_families == {name: periods * k for name, k in rows_by_equation.items()}
    assert program.row_count == program.row_families.total()


@pytest.mark.parametrize("solver", ["cbc", "highs"])
def test_a_solve_reports_the_papers_measures(solver):
    problem = paper_case(1, seed=1)
    findings, messages = run(problem, "dl", solver)
    stats = {name: value for news in messages[NewStats] for name, value in news.figures.items()}
    assert stats["lp_relaxation"] == pytest.approx(papers_lp_bound(problem, True), rel=1e-6)
    assert stats["lp_relaxation"] < findings.bound
    assert 0 <= stats["best_node"] <= stats["nodes"]
    assert (stats["cuts"] is None) == (solver == "highs")


@pytest.mark.parametrize("seed", range(3))
def test_sd_is_stronger_than_dl_which_is_stronger_than_ts_on_one_tour(seed):
    """With every item pinned, a period is the travelling salesman's problem that they are for."""
    plant = random_plant(seed, items=8, syrups=3, periods=1, load=0.5)
    pins = [Pin(period=plant.periods[0].name, item=item.name) for item in plant.items]
    scaled = ScaledProblem(replace(plant, pins=tuple(pins)))
    ts, dl, sd = (
        relax(engine_for("highs"), published_model(scaled, method).program, 60).objective
        for method in ("ts", "dl", "sd")
    )
    assert ts < dl <= sd * (1 + 1e-9) and ts < sd


@pytest.mark.parametrize("solver", ["cbc", "highs"])
def test_a_start_is_completed_where_it_leaves_integer_columns_open(solver):
    program = Program()
    given, left_open = (program.add_columns(everywhere(1), cost=1, integer=True) for _ in range(2))
    program.add_rows("half", everywhere(1), (2, left_open), (-1, given), at_least=0)
    assert completed(engine_for(solver), program, {0: 1.0}, 60).tolist() == pytest.approx([1, 1])


def test_a_log_without_a_summary_gives_no_cuts_rather_than_none_of_each():
    assert cuts_in_log("Search completed") is None
