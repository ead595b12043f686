"""Left-over columns, the planner's word on them, and profiles that give that word again."""

from dataclasses import replace
from datetime import date, time

import pytest

from planner import InputError, workbook
from planner.generator.samples import SAMPLES
from planner.workbook.mapping_file import mapping_text, read_mapping
from tests.workbook.export_kinds import MATERIALS, ORDER_LINES, PLANT, SHIFTS, april
from tests.workbook.files import only_fault, problem_in, text_file, told, xlsx

BASE = workbook.load([xlsx(PLANT)])
HEADER = ["Order", "Item", "Delivery date", "Quantity"]
LEAVE, COUNT = "Leave those rows out", "Count those rows"


def export(header=None, values=None, name="demand.csv", lines=ORDER_LINES):
    if header is None:
        return text_file(name, [HEADER, *lines])
    rows = ([*line, value] for line, value in zip(lines, values, strict=True))
    return text_file(name, [[*HEADER, header], *rows])


def load(*files, **how):
    return workbook.load(files, base=BASE.tables, **how)


def plant(choices=None, **sheets):
    return workbook.load([xlsx(PLANT | MATERIALS | sheets)], choices=choices)


def total(reading):
    return sum(map(sum, problem_in(reading).demand))


def topics(reading):
    return [question.topic for question in reading.open_questions]


def profiles_of(reading):
    return [replace(table.profile, row="stored") for table in reading.file_tables]


@pytest.mark.parametrize(
    ("header", "values"),
    [
        ("Region", ["North", "North", "North", "North", "South"]),
        ("Kunde", ["Hof", "Hof", "Hof", "Closed Loop", "Hof"]),
        ("State", ["TX", "TX", "TX", "OK", "TX"]),
        ("Status", ["Open", "Confirmed", "To Deliver", "Not shipped", "Open"]),
        ("Cancelled", ["No"] * 5),
        ("Retailer", ["Inn", "Inn", "Inn", "Inn", "Deli"]),
        ("Invoice status", ["Billed", "Not billed", "Billed", "Billed", "Billed"]),
        ("Item type", ["Finished"] * 5),
        ("Ship complete", ["Y", "N", "N", "Y", "N"]),
        ("Cases per layer", [500, 24, 500, 500, 24]),
        ("Promo", ["x", None, None, "x", None]),
        ("Unit price", [12.5, 9, 12.5, 12.5, 9]),
        ("Discount", [0, 100, 0, 0, 50]),
        ("Qty to deliver", [500, 240, 700, 400, 360]),
        ("Delivered", [0] * 5),
        ("Marke", ["Blue", "Red", "Blue", "Blue", "Red"]),
        ("Order date", [date(2027, 3, day) for day in range(1, 6)]),
    ],
)
def test_a_column_that_changes_nothing_needs_no_mapping(header, values):
    assert total(load(export(header, values))) == 2200


@pytest.mark.parametrize(
    ("header", "values", "topic"),
    [
        ("Durum", ["Açık", "Açık", "Kapalı", "Açık", "Açık"], "rows by Durum"),
        ("Field 7", ["N", "N", "Y", "N", "N"], "rows by Field 7"),
        ("Cancelled on", [None, None, date(2027, 3, 1), None, None], "rows by Cancelled on"),
        ("Status", ["Open", "Open", "Partly delivered", "Open", "Open"], "rows by Status"),
        ("Status", ["Completed"] * 5, "rows by Status"),
        ("Kalan", [500, 240, 100, 400, 360], "column Kalan"),
        ("Shipped", [0, 0, 250, 0, 0], "column Shipped"),
    ],
)
def test_a_column_that_could_change_the_numbers_is_refused_until_it_is_set_aside(
    header, values, topic
):
    reading = load(export(header, values))
    assert (topics(reading), only_fault(reading).cell) == ([topic], "E1")
    assert (
        total(load(export(header, values), choices={f"column {header}": "Do not use it"})) == 2200
    )


def test_a_finished_line_with_nothing_open_changes_nothing():
    lines = [*ORDER_LINES, ["A-1", "Tonic", april(6), 0]]
    assert total(load(export("Status", ["Open"] * 5 + ["Done"], lines=lines))) == 2200


def test_what_is_delivered_is_taken_off():
    file = export("Shipped", [0, None, 250, 500, 0])
    reading = load(file, choices={"column Shipped": "Already delivered"})
    assert problem_in(reading).demand[0] == (500, 450, 0)
    assert told(reading, "cell D5", "More is taken off")


def test_an_orders_status_holds_for_the_lines_that_follow_it():
    rows = [[*HEADER, "Status"], ["S1", "Tonic", april(7), 5, "Cancelled"]]
    rows += [[None, "Ginger", april(7), 6, None], ["S2", "Ginger", april(7), 7, "Open"]]
    reading = load(text_file("demand.csv", rows), choices={"rows by Status": "Leave"})
    assert total(reading) == 7


def test_rows_count_by_warehouse_and_an_item_with_none_left_has_no_stock():
    rows = [["Item", "Quantity", "Warehouse"], ["Tonic", 5, "Main"], ["Tonic", 7, "Returns"]]
    file = text_file("stock.csv", [*rows, ["Ginger", 9, "Returns"], ["Sticker", 1, "Returns"]])
    choices = {"column Warehouse": "Which rows count", "rows with Warehouse = Returns": LEAVE}
    reading = load(file, choices=choices)
    stock = [(batch.item, batch.quantity) for batch in problem_in(reading).stock_on_hand]
    assert stock == [("Tonic", 5), ("Ginger", 0)]
    assert told(reading, "3 rows with 17 of a quantity of 22")


def test_a_wide_table_has_its_rows_filtered_too():
    rows = [["Item", "Status", "W14"], ["Tonic", "Active", 5], ["Tonic", "Cancelled", 7]]
    assert topics(load(text_file("demand.csv", rows))) == ["rows by Status"]
    assert total(load(text_file("demand.csv", rows), accepts_suggestions=True)) == 5


def test_a_unit_or_a_factor_converts_a_column_or_some_of_its_rows():
    assert total(load(export(), choices={"unit of Quantity": "thousands"})) == 2_200_000
    assert total(load(export(), choices={"unit of Quantity": "/ 20"})) == 110
    mixed = export("UoM", ["cases", "bottles", "cases", "cases", "cases"])
    assert total(load(mixed, choices={"unit of UoM = bottles": "/ 24"})) == 1970
    assert only_fault(load(export(), choices={"unit of Quantity": "furlongs"})).cell == "D1"


class TestProfiles:
    STATUSES = ("Open", "Open", "Done", "Open", "Open")
    CONFIRMED = profiles_of(load(export("Status", STATUSES), accepts_suggestions=True))

    def again(self, file):
        reading = load(file, profiles=self.CONFIRMED)
        return reading, reading.file_tables[0]

    def test_the_next_export_is_read_so_and_says_how_much_was_left_out(self):
        reading, table = self.again(export("Status", self.STATUSES, "Demand 2027-04-12.csv"))
        assert (total(reading), table.is_known) == (1500, True)
        assert told(reading, "1 row with 700 of a quantity of 2,200", "'Done'")

    def test_a_new_status_is_asked_about_even_if_it_sounds_open(self):
        reading, _ = self.again(export("Status", ["Open", "Confirmed", "Done", "Open", "Open"]))
        assert topics(reading) == ["rows with Status = Confirmed"]

    def test_a_status_that_is_not_there_today_is_kept(self):
        _, table = self.again(export("Status", ["Open"] * 5))
        assert table.profile.answer("rows with Status = Done") == LEAVE

    def test_a_new_column_and_a_total_warning_are_news(self):
        lines = [[*line[:3], 10 * line[3], "Open"] for line in ORDER_LINES]
        rows = [[*HEADER, "Status", "Route"], *([*line, "R1"] for line in lines)]
        _, table = self.again(text_file("demand.csv", rows))
        assert table.differences == (
            "New since the last time: the column 'Route'.",
            "The total is 22,000, against 1,500 the last time.",
        )

    def test_an_export_that_has_lost_its_status_is_refused(self):
        assert topics(self.again(export())[0]) == ["missing Status"]

    def test_a_column_that_did_not_matter_is_checked_again(self):
        confirmed = profiles_of(load(export("Shipped", [0] * 5), accepts_suggestions=True))
        reading = load(export("Shipped", [0, 0, 9, 0, 0]), profiles=confirmed)
        assert topics(reading) == ["column Shipped"]

    @pytest.mark.parametrize("name", ["stock.csv", "work orders.csv"])
    def test_the_same_headers_under_another_kind_of_name_are_not_that_export(self, name):
        rows = [["Item", "Date", "Quantity"], ["Tonic", april(6), 5], ["Tonic", april(13), 5]]
        confirmed = profiles_of(load(text_file("export.csv", rows), accepts_suggestions=True))
        reading = load(text_file(name, rows), profiles=confirmed)
        assert (reading.file_tables[0].matched, topics(reading)) == (None, ["table"])

    def test_a_stock_list_under_the_very_same_name_is_not_that_export(self):
        def dated(*days):
            rows = [["SKU", "Date", "Qty"], *(["Tonic", april(day), 5] for day in days)]
            return text_file("export.csv", rows)

        assert topics(load(dated(6), profiles=profiles_of(load(dated(6, 13))))) == ["table"]
        overruled = profiles_of(load(dated(6), choices={"table": "Demand"}))
        assert total(load(dated(7), profiles=overruled)) == 5

    @pytest.mark.parametrize(
        "rows", [PLANT["Demand"], [["Item", "Period", "Quantity"], ["Tonic", "W14", 2200]]]
    )
    def test_the_templates_own_sheet_is_not_read_by_an_exports_profile(self, rows):
        choices = dict.fromkeys(("unit of Quantity", "unit of The values"), "/ 2")
        halved = load(text_file("demand.csv", rows), choices=choices)
        reading = workbook.load([xlsx(PLANT | {"Demand": rows})], profiles=profiles_of(halved))
        assert (total(halved), total(reading), reading.to_confirm) == (1100, 2200, ())

    def test_a_factor_is_not_carried_over_to_rows_in_another_unit(self):
        choices = {"unit of Quantity": "/ 2", "factor for bottles": "Yes"}
        confirmed = profiles_of(load(export("UoM", ["bottles"] * 5), choices=choices))
        assert total(load(export("UoM", ["bottles"] * 5), profiles=confirmed)) == 1100
        assert topics(load(export("UoM", ["cases"] * 5), profiles=confirmed)) == [
            "factor for cases"
        ]

    def test_a_column_with_a_factor_may_not_go_missing(self):
        confirmed = profiles_of(load(export(), choices={"unit of Quantity": "/ 2"}))
        renamed = text_file("demand.csv", [[*HEADER[:3], "Qty"], *ORDER_LINES])
        assert topics(load(renamed, profiles=confirmed)) == ["missing Quantity"]

    def test_a_forecast_is_not_read_by_the_profile_of_the_orders(self):
        confirmed = profiles_of(load(export(name="open lines.csv"), by_day=True))
        reading = load(export(name="forecast.csv"), profiles=confirmed, by_day=True)
        assert (confirmed[0].table, reading.file_tables[0].table) == ("Orders", "Demand")


def test_an_unknown_order_export_is_filled_in_by_its_values():
    rows = [["Zlecenie", "Towar", "Kiedy", "Szt.", "Cena"], *([*x, 9.5] for x in ORDER_LINES)]
    file = text_file("eksport.csv", [row[:4] for row in rows], ";")
    assert topics(load(file)) == ["table"]
    reading = load(file, accepts_suggestions=True, by_day=True)
    (table,) = reading.to_confirm
    assert [column.meaning for column in table.columns] == ["Order", "Item", "Due", "Quantity"]
    assert (table.table, table.total, len(problem_in(reading).orders)) == ("Orders", 2200, 5)


def test_an_erp_list_with_positions_and_two_dates_and_quantities_is_filled_in():
    header = ["Beleg", "Pos", "Datum 1", "Kunde", "Text", "Datum 2", "Bestellmenge", "Offene Menge"]
    rows = [
        [450100 + n, 10, "01.03.2027", "Inn", x[1], x[2], "9.000", x[3], "8.400,50"]
        for n, x in enumerate(ORDER_LINES)
    ]
    reading = load(
        text_file("x.csv", [[*header, "Wert"], *rows], ";"), accepts_suggestions=True, by_day=True
    )
    first = problem_in(reading).orders[0]
    assert (first.number, first.due.date(), first.quantity) == ("450100", april(7), 500)


def test_a_first_row_is_no_row_of_units_for_having_a_unit():
    rows = [["Text", "Tag X", "Anzahl", "Einheit"], *([*line[1:], "cases"] for line in ORDER_LINES)]
    file = text_file("x.csv", rows)
    assert total(load(file, accepts_suggestions=True)) == 2200
    choices = {"table": "Materials"}
    assert load(file, choices=choices).file_tables[0].rows == 5


def test_pallets_under_me_are_no_cases():
    assert load(export("ME", ["PAL", "KAR", "KAR", "KAR", "KAR"])).problem is None


def test_new_materials_keep_the_unit_that_the_kept_recipes_are_in():
    rows = [["Material", "Initial stock", "Unit"], ["Sucrose", 9.5, "t"], ["Quinine", 7, "kg"]]
    problem = problem_in(workbook.load([text_file("materials.csv", rows)], base=plant().tables))
    assert (problem.materials[0].initial_stock, problem.materials[0].unit) == (9500, "kg")
    assert problem.recipes[0].per_unit == 0.5


@pytest.mark.parametrize("sample", SAMPLES, ids=lambda sample: sample.title)
def test_the_samples_and_their_downloads_have_nothing_to_confirm(sample):
    reading = workbook.load(sample.paths, accepts_suggestions=True, is_strict=True)
    download = workbook.load([("data.xlsx", workbook.workbook_bytes(problem_in(reading)))])
    assert reading.to_confirm == download.to_confirm == ()


def test_the_template_has_nothing_to_confirm():
    reading = workbook.load([("template.xlsx", workbook.template_bytes())], is_strict=True)
    assert (reading.to_confirm, reading.faults) == ((), ())


def test_an_unknown_item_is_added_like_a_listed_one():
    file = export(lines=[*ORDER_LINES, ["A-9", "Bitter", april(7), 60]])
    base = plant()
    choices = {"item Bitter": "Add it to Items, like Tonic"}
    reading = workbook.load([file], base=base.tables, choices=choices)
    problem = problem_in(reading)
    assert problem.items[2] == replace(problem.items[0], name="Bitter")
    assert problem.demand[2] == (60, 0, 0)
    assert problem.changeover_minutes[2][:2] == (40, 25)
    assert {recipe.material for recipe in problem.recipes if recipe.item == "Bitter"} == {
        "Sucrose",
        "Quinine",
    }
    assert workbook.problem_of(reading.tables) == problem
    left_out = load(file, choices={"item Bitter": LEAVE})
    assert total(left_out) == 2200 and told(left_out, "60 for 'Bitter'")


@pytest.mark.parametrize(
    ("header", "values", "topic"),
    [
        ("Note", (None, None), "repeated materials"),
        ("Version", (1, 2), "rows by Version"),
        ("Valid from", (date(2025, 1, 1), date(2026, 1, 1)), "repeated materials"),
    ],
)
def test_recipe_rows_that_may_replace_each_other_are_not_added_up(header, values, topic):
    rows = [
        ["Tonic", "Sucrose", amount, value]
        for amount, value in zip((0.5, 0.6), values, strict=True)
    ]
    assert topic in topics(plant(Recipes=[["Item", "Material", "Per unit", header], *rows]))


@pytest.mark.parametrize(
    ("sheet", "header", "value", "meaning"),
    [
        ("Materials", "Planlieferzeit (Tage)", 14, "Lead days"),
        ("Materials", "Bestand", 250, "Initial stock"),
        ("Periods", "Pallet places", 30, "Warehouse space"),
    ],
)
def test_a_limit_under_an_unknown_header_is_asked_about(sheet, header, value, meaning):
    rows = PLANT["Periods"] if sheet == "Periods" else [["Material"], ["Sucrose"], ["Quinine"]]
    reading = plant(**{sheet: [[*rows[0], header], *([*row, value] for row in rows[1:])]})
    assert [(q.topic, q.suggestion) for q in reading.open_questions] == [
        (f"column {header}", meaning)
    ]


def test_the_end_of_a_price_is_not_that_of_its_recipe_row():
    rows = [
        ["Item", "Material", "Per unit", "Cost valid to"],
        ["Tonic", "Sucrose", 1, "2027-03-31"],
    ]
    assert len(problem_in(plant(Recipes=rows)).recipes) == 1
    rows[0][3] = "Valid to"
    assert topics(plant(Recipes=rows)) == ["column Valid to"]


def test_downtime_with_no_known_header_is_not_taken_for_none():
    rows = [["Von", "Bis"], [april(13), april(14)]]
    assert topics(plant(Downtime=rows, **SHIFTS)) == ["column Von", "column Bis"]


def test_a_recipe_row_that_ends_within_the_plan_is_asked_about():
    rows = [["Item", "Material", "Per unit", "Valid to"], ["Tonic", "Sucrose", 0.5, april(13)]]
    assert topics(plant(Recipes=rows)) == ["validity"]


def test_the_scrap_of_rows_that_add_up_is_weighted():
    rows = [["Item", "Material", "Per unit", "Scrap", "Step"], ["Tonic", "Sucrose", 3, 0.1, "Mix"]]
    problem = problem_in(plant(Recipes=[*rows, ["Tonic", "Sucrose", 1, None, "Fill"]]))
    assert problem.arrays.material_per_unit[0, 0] == pytest.approx(4.3)


@pytest.mark.parametrize(("day", "period"), [(9, ["W14"]), (10, ["W15"]), (24, [])])
def test_a_delivery_serves_the_period_that_still_has_a_shift(day, period):
    rows = [["Material", "Delivery date", "Quantity"], ["Sucrose", april(day), 5]]
    problem = problem_in(plant(Deliveries=rows, **SHIFTS))
    assert [delivery.period for delivery in problem.deliveries] == period


def test_an_extra_shift_on_saturday_can_use_that_days_delivery():
    rows = [["Material", "Delivery date", "Quantity"], ["Sucrose", april(10), 5]]
    extra = {"Extra shifts": [["From", "To"], ["2027-04-10 06:00", "2027-04-10 12:00"]]}
    assert problem_in(plant(Deliveries=rows, **SHIFTS, **extra)).deliveries[0].period == "W14"


def test_round_the_clock_shifts_are_no_days_off():
    shifts = [["Day", "From", "To"], ["Mon-Fri", "06:00", "06:00"], ["Sat", "06:00", "14:00"]]
    assert len(problem_in(plant(**SHIFTS | {"Shifts": shifts})).shifts) == 6


def test_work_orders_add_up_and_one_with_nothing_left_forbids_nothing():
    rows = [["Work order", "Item", "Due date", "Quantity"], ["1", "Tonic", date(2027, 3, 30), 100]]
    rows += [
        ["2", "Tonic", april(6), 200],
        ["3", "Ginger", april(6), 0],
        ["4", "Ginger", april(30), 5],
    ]
    problem = problem_in(load(text_file("export.csv", rows), choices={"table": "Pins"}))
    assert [(pin.period, pin.item, pin.quantity) for pin in problem.pins] == [("W14", "Tonic", 300)]
    assert problem.demand == BASE.problem.demand


def test_a_mapping_file_keeps_any_header():
    header = 'Menge "offen" = \\ [x]\x7f é'
    profile = workbook.Profile(
        name="A.b", answers={"table": "Demand", f"column {header}": "Quantity"}
    )
    assert read_mapping("m", mapping_text([profile]).encode()) == (profile,)


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("table = ", "cannot be read as a mapping"),
        ('table = "Demnd"', "the table is 'Demnd'"),
        ('table = "Demand"\ncolour = "red"', "'colour' is not known"),
        ('table = "Demand"\n[profile.columns]\nQty = "Amount"', "'Qty' means 'Amount'"),
        ('table = "Demand"\n[profile.columns]\nA = "Item"\nB = "Item"', "both mean Item"),
        ('table = "Demand"\n[profile.columns]\nNo. x = "Item"', "'No' is no text"),
        ('table = "Demand"\n[profile.units]\nQty = "x 6"', "is no column"),
        ('table = "Demand"\n[profile.rows]\n"A = b" = "Leave those rows out"', "no effect"),
    ],
)
def test_a_slip_in_a_mapping_file_is_named(text, words):
    with pytest.raises(InputError, match=words):
        read_mapping("m.toml", f"[[profile]]\n{text}\n".encode())


@pytest.mark.parametrize("starts", [("4770-11-25", "2026-11-09"), ("2026-11-09", date.max)])
def test_a_mistyped_year_in_periods_is_a_fault(starts):
    rows = [["Period", "Capacity minutes", "Start"], ["W14", 9, starts[0]], ["W15", 9, starts[1]]]
    assert plant(Periods=rows).faults


def test_a_header_of_endless_digits_is_a_fault():
    assert workbook.load([("demand.csv", b"Item," + b"1" * 4301 + b"\na,1\n")]).faults


def test_the_samples_of_a_column_are_as_the_file_has_them():
    shipped = load(export("Shipped", [0, 0, 250, 0, 0]), accepts_suggestions=True)
    assert shipped.file_tables[0].columns[3].samples == ("500", "240", "700")
    reasons = load(export("Cancelled", [None, "Z1", None, None, None]), accepts_suggestions=True)
    assert reasons.file_tables[0].columns[4].samples == ("(blank)", "Z1")


@pytest.mark.parametrize("header", ["Meal start", "Field 4"])
@pytest.mark.parametrize("value", ["11:30", time(11, 30)])
def test_a_third_time_of_day_in_a_shift_is_asked_about(header, value):
    shifts = [["Day", "From", "To", header], ["Mon-Fri", "07:00", "15:30", value]]
    assert topics(plant(Shifts=shifts)) == [f"column {header}"]


def test_a_warehouse_in_cubic_metres_needs_the_items_sizes():
    head, *rows = PLANT["Periods"]
    periods = [[*head, "Storage capacity (m3)"], *([*row, 30] for row in rows)]
    assert topics(plant(Periods=periods)) == ["warehouse unit"]


@pytest.mark.parametrize(
    ("name", "header"), [("Firm planned orders.csv", "Note"), ("orders.csv", "Work Center")]
)
def test_orders_that_a_plant_gives_itself_do_not_replace_the_demand(name, header):
    assert topics(load(export(header, ["Filler"] * 5, name))) == ["table"]


@pytest.mark.parametrize(
    ("header", "values"),
    [
        ("Valid to", (2958465, 2958465)),
        ("BOM line", (10, 20)),
        ("Process stage", ("Premix", "Final blend")),
    ],
)
def test_a_recipe_has_columns_that_change_nothing(header, values):
    rows = [["Tonic", "Sucrose", 0.5, values[0]], ["Tonic", "Quinine", 0.1, values[1]]]
    problem = problem_in(plant(Recipes=[["Item", "Material", "Per unit", header], *rows]))
    assert [recipe.per_unit for recipe in problem.recipes] == [0.5, 0.1]


def test_a_buyers_initials_are_no_unit():
    rows = [["Material", "Period", "Quantity", "Buyer"], ["Sucrose", "W15", 500, "LB"]]
    assert problem_in(plant(Deliveries=rows)).deliveries[0].quantity == 500
