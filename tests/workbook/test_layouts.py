"""Tables as planners lay them out and name them."""

from datetime import date

import pytest

from planner import workbook
from tests.workbook.files import (
    CLEAN,
    ITEM_HEADER,
    MINUTES,
    load,
    only_fault,
    plant,
    problem_in,
    read,
    text_file,
    text_files,
    told,
    xlsx,
)


def totalled(rows):
    return [*rows, ["Total", None, *[9] * (len(rows[0]) - 2)]] if len(rows[0]) > 2 else rows


LAYOUTS = {
    "title": lambda rows: [["Riverside plant"], [], *rows],
    "title right above": lambda rows: [["Figures for 2026"], *rows],
    "title that is a header's word": lambda rows: [["Products"], *rows],
    "signature": lambda rows: [*rows, [], ["Prepared by", "Planning"], ["Version", 3]],
    "export details": lambda rows: [["Exported:", "2026-10-30"], ["By:", "ERP"], [], *rows],
    "starts at C5": lambda rows: [[]] * 4 + [[None, None, *row] for row in rows],
    "empty rows": lambda rows: [line for row in rows for line in (row, [])],
    "empty column": lambda rows: [[row[0], None, *row[1:]] for row in rows],
    "notes below": lambda rows: [*rows, [], ["Note: checked on Friday"], ["Updated:", "Friday"]],
    "short note below": lambda rows: [*rows, [], ["Draft version"]],
    "row of dashes": lambda rows: [rows[0], [None, *"-" * (len(rows[0]) - 1)], *rows[1:]],
    "total row": totalled,
    "capitals": lambda rows: [[v.upper() for v in rows[0]], *rows[1:]],
    "underscores": lambda rows: [[v.replace(" ", "_") for v in rows[0]], *rows[1:]],
    "stray spaces": lambda rows: [
        [f" {v}\xa0".replace(" ", "\xa0 ") if isinstance(v, str) else v for v in row]
        for row in rows
    ],
    "columns reversed": lambda rows: [row[::-1] for row in rows],
    "repeated header": lambda rows: [*rows[:2], rows[0], *rows[2:]],
}


@pytest.mark.parametrize("layout", LAYOUTS)
def test_layouts_as_a_workbook_and_as_text_files(layout):
    sheets = {name: LAYOUTS[layout](rows) for name, rows in plant().items()}
    assert workbook.read(xlsx(sheets)) == CLEAN
    assert workbook.read(*text_files(sheets, ";")) == CLEAN


def test_tables_are_recognised_by_content_alone():
    sheets = {f"Sheet{n}": rows for n, rows in enumerate(plant().values(), start=1)}
    assert workbook.read(xlsx(sheets)) == CLEAN
    assert workbook.read(*text_files(sheets)) == CLEAN


@pytest.mark.parametrize(
    "language",
    [
        {
            "Produtos": "Produto;Xarope;Minutos por unidade;Xarope por unidade (L);"
            "Custo de estocagem (R$);Custo de atraso",
            "Xaropes": "Sabor;Litros mínimos",
            "Períodos": "Semana;Capacidade (min);Máximo de tanques",
            "Demanda": "Produto;Semana 1;Semana 2",
            "Tempos de troca": "De \\ Para;Cola;Limão",
            "Configurações": "Parâmetro;Valor",
        },
        {
            "Productos": "Artículo;Jarabe;Minutos por unidad;Jarabe por unidad;"
            "Costo de almacenamiento;Costo de faltante",
            "Jarabes": "Jarabe;Mínimo (litros)",
            "Semanas": "Periodo;Capacidad;Tanques máx.",
            "Pronóstico": "Producto;S1;S2",
            "Tiempos de cambio": "Desde / Hacia;Cola;Limão",
            "Parámetros": "Parámetro;Valor",
        },
        {
            "SKUs": "SKU;Flavour;min/unit;SyrupPerUnit;holding_cost ($/case/week);Backlog cost",
            "flavours": "Flavor;Minimum litres",
            "WEEKS": "Week;Capacity [minutes];Tanks",
            "Forecast 2026": "Product;W01;2",
            "setup_times": ";Cola;Limão",
            " settings ": "Name;Value",
        },
    ],
)
def test_other_names(language):
    sheets = {
        name: [header.split(";"), *rows[1:]]
        for (name, header), rows in zip(language.items(), plant().values(), strict=True)
    }
    assert workbook.read(xlsx(sheets)) == CLEAN


def test_merged_headers_and_a_total_column():
    def merge(book):
        for sheet, cells in (("Demand", "A1:A2 B1:C1 D1:D2"), ("Items", "A1:A2 B1:B2 E1:F1")):
            for span in cells.split():
                book[sheet].merge_cells(span)

    demand = [["Item", "Demand", None, "Total"], [None, "Week 1", "Week 2"]]
    demand += [["Cola", 1200, 300, 1500], ["Limão", "-", 450, 450], ["TOTAL", 1200, 750, 1950]]
    items = [[*ITEM_HEADER[:4], "Cost"], [None] * 4 + ["Holding", "Backorder"]]
    sheets = plant(Demand=demand, Items=items + plant()["Items"][1:])
    assert workbook.read(xlsx(sheets, adjust=merge)) == CLEAN
    assert workbook.read(*text_files(sheets)) == CLEAN


def test_a_quantity_merged_over_periods_is_refused():
    source = xlsx(plant(), adjust=lambda book: book["Demand"].merge_cells("B2:C2"))
    assert only_fault(workbook.load([source])).cell == "B2"


def test_long_tables_add_up_demand_and_may_hold_costs():
    problem = read(
        Demand=[
            ["Qty", "Week", "SKU", "Customer"],
            [1000, "Week 1", "cola", "North"],
            [450, "Week 2", "Limão", "North"],
            [200, "Week 1", "Cola", "South"],
            [300, 2, "Cola", "South"],
            [1950, None, "Total"],
        ],
        Changeover_times=[
            ["From", "To", "Time (hours)", "Cost"],
            ["Limão", "Cola", 0.333333, 7],
            ["Cola", "Limão", 0.75, None],
        ],
    )
    assert problem.demand == CLEAN.demand
    assert problem.arrays.lines[0].changeover_minutes.tolist() == [[0, 45], [20, 0]]
    assert problem.arrays.lines[0].changeover_cost.tolist() == [[0, 90], [7, 0]]


def test_demand_with_periods_down_the_side():
    rows = [["Week", "Limão", "Cola"], ["Week 1", 0, 1200], ["Week 2", 450, 300]]
    assert read(Demand=rows) == CLEAN
    assert read(Demand=[rows[0], [1, 0, 1200], [2, 450, 300]]) == CLEAN


def test_dates_under_the_periods_names():
    header, *rows = plant()["Demand"]
    assert read(Demand=[header, [None, date(2026, 11, 2), date(2026, 11, 9)], *rows]) == CLEAN


def test_a_description_beside_demand_is_left_out():
    rows = [["Item", "Description", "Week 1", "Week 2"], ["Cola", "Big one", 1200, 300]]
    reading = load(Demand=[*rows, ["Limão", "Small one", 0, 450]])
    assert problem_in(reading) == CLEAN
    assert told(reading, "Description")


def test_matrix_rows_and_columns_in_any_order():
    rows = [[None, "Limão", "Cola"], ["Cola", 45, 0], ["Limão", 0, 20]]
    assert read(Changeover_times=rows) == CLEAN


@pytest.mark.parametrize(
    ("above", "corner", "rows_are_from"),
    [
        ([], "From/To", True),
        ([], "From → To", True),
        ([], "From", True),
        ([], "Item", True),
        ([], "To → From ↓", True),
        ([], "to (columns), from (rows)", True),
        ([None, "To"], "From", True),
        (["Minutes to change from row to column"], None, True),
        (["Time to change, rows = from, columns = to"], None, True),
        ([], "To \\ From", False),
        ([], "Para / De", False),
        ([], "From → To ↓", False),
        ([], "From →", False),
        ([None, "From"], "To", False),
        (["rows = to, columns = from"], None, False),
        (["Minutes from column to row"], None, False),
    ],
)
def test_the_direction_of_a_matrix(above, corner, rows_are_from):
    rows = [above, [corner, "Cola", "Limão"], ["Cola", 0, 45], ["Limão", 20, 0]]
    expected = MINUTES if rows_are_from else ((0, 20), (45, 0))
    assert read(Changeover_times=rows).changeover_minutes == expected


def test_notes_below_a_matrix_give_its_unit_and_direction():
    rows = [["", "Cola", "Limão"], ["Cola", 0, 1 / 3], ["Limão", 0.75, 0], []]
    assert read(Changeover_times=[*rows, ["Times in hours"], ["rows = to"]]) == CLEAN
    chatter = [["Washing takes two hours at most"], *plant()["Changeover times"], [], ["Two hours"]]
    assert read(Changeover_times=chatter) == CLEAN


def test_demand_with_no_period_is_refused():
    assert "names a period" in only_fault(load(Demand=[["Item", "Total"], ["Cola", 5]])).message


def test_an_unclear_direction_is_asked():
    rows = [["To", "Cola", "Limão"], ["Cola", 0, 20], ["Limão", 45, 0]]
    source = xlsx(plant(Changeover_times=rows))
    reading = workbook.load([source])
    assert "direction" in only_fault(reading).message
    assert (
        workbook.load([source], choices={reading.questions[0].key: "Rows are To"}).problem == CLEAN
    )


def test_settings_without_a_header_or_across():
    assert read(Settings=plant()["Settings"][1:]) == CLEAN
    assert read(Settings=[["Tank size (hl)", "Changeover cost per hour"], [50, 120]]) == CLEAN


def test_the_better_named_sheet_wins_and_equals_are_refused():
    other = [["Item", "Week 1", "Week 2"], ["Cola", 1, 1]]
    reading = workbook.load([xlsx({"Demand (old)": other} | plant())])
    assert problem_in(reading) == CLEAN
    assert told(reading, "Demand (old)", "not used")
    assert "both hold Demand" in only_fault(load(Demand=None, Orders=other, Sales=other)).message


def test_a_later_file_replaces_a_table_but_not_with_an_empty_one():
    later = text_file("week 46.csv", [["Item", "Week 1", "Week 2"], ["Cola", 1, 2]])
    reading = workbook.load([xlsx(plant()), later])
    assert problem_in(reading).demand == ((1, 2), (0, 0))
    assert told(reading, "replaces")
    assert told(reading, "Limão", "no demand")
    blank = xlsx(plant(Demand=[["Item", "Week 1", "Week 2"], ["Cola"]]))
    assert workbook.read(later, blank).demand == ((1, 2), (0, 0))


def test_demand_whose_numbers_repeat_is_no_matrix():
    rows = [["Item", "W1", "W2", "W3"], ["A", 5, 10, 20], ["B", 10, 1, 1], ["C", 20, 1, 1]]
    for name in ("demand.csv", "export.csv"):
        assert workbook.load([text_file(name, rows)]).understood[0].table == "Demand"


def test_two_nameless_matrices_are_not_guessed():
    matrix = plant()["Changeover times"]
    files = [xlsx(plant(Changeover_times=None)), text_file("a.csv", matrix)]
    assert not workbook.load([*files, text_file("b.csv", matrix)]).is_readable
    problem = workbook.read(*files, text_file("costs.csv", matrix))
    assert problem.changeover_costs == problem.changeover_minutes == MINUTES


def test_an_unknown_sheet_and_column_can_be_picked():
    syrups = [["Mix", "Floor"], ["Dark", 100], ["Clear", 1401.4]]
    source = xlsx(plant(Syrups=None, Kitchen=syrups))
    choices = {}
    for answers in (["Syrups"], ["Syrups", "Syrup", "Min litres"]):
        reading = workbook.load([source], choices=choices)
        assert reading.problem is None
        choices = {q.key: answer for q, answer in zip(reading.questions, answers, strict=True)}
    assert workbook.load([source], choices=choices).problem == CLEAN


def with_item_column(header, values):
    return [[*row, value] for row, value in zip(plant()["Items"], [header, *values], strict=True)]


def test_a_near_miss_is_never_silently_an_attribute():
    assert read(Items=with_item_column("Min lots", [5, 6])).items[1].min_lot == 6
    source = xlsx(plant(Items=with_item_column("Safty stock", [5, 6])))
    reading = workbook.load([source])
    assert told(reading, "cell G1", "'Safty stock'", "'Safety stock'")
    with pytest.warns(UserWarning, match="Safety stock"):
        workbook.read(source)
    (question,) = reading.questions
    picked = workbook.load([source], choices={question.key: question.suggestion})
    assert picked.problem.items[1].safety_stock == 6


def test_rules_follow_attributes_in_any_spelling():
    reading = load(
        Items=with_item_column("Pack", ["PET", "Can"]),
        Changeover_times=None,
        Changeover_rules=[
            ["Attribute", "From", "To", "Minutes"],
            ["flavour", "*", "*", "0:30"],
            ["PACK", "pet", "any", 15],
            ["Pack", "can", "PET", "X"],
        ],
    )
    arrays = problem_in(reading).arrays
    assert arrays.lines[0].changeover_minutes[0, 1] == 45
    assert not arrays.lines[0].allowed[1, 0]


def test_unused_sheets_and_settings_get_the_nearest_name():
    settings = [*plant()["Settings"], ["Cary over", "yes"], ["Initial item", "cola"]]
    reading = load(Settings=settings, Shfts=[["later"]], Log=[["Checked", date(2026, 1, 1)]])
    assert told(reading, "'Cary over'", "'Carry over'")
    assert told(reading, "Shfts", "'Shifts'")
    assert told(reading, "Initial item has no effect")
    assert problem_in(reading).initial_item == "Cola"
