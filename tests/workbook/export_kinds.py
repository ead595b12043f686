"""Synthetic exports of 18 kinds that are easy to misread, two of each kind.

Each has the sheets as an ERP system or a planner wrote them, and the template's sheets that say
the same. The headers, languages and values differ from one to the next on purpose.
"""

from dataclasses import dataclass, field
from datetime import date, datetime, time

WEEKS = ["W14", "W15", "W16"]
ITEM_COLUMNS = ["Item", "Minutes per unit", "Holding cost", "Backorder cost"]


def april(day):
    return date(2027, 4, day)


PLANT = {
    "Items": [ITEM_COLUMNS, ["Tonic", 0.8, 0.5, 12], ["Ginger", 1.2, 0.5, 9]],
    "Periods": [
        ["Period", "Capacity minutes", "Start", "End"],
        ["W14", 2100, april(5), april(11)],
        ["W15", 2100, april(12), april(18)],
        ["W16", 2100, april(19), april(25)],
    ],
    "Demand": [["Item", *WEEKS], ["Tonic", 500, 700, 400], ["Ginger", 240, 0, 360]],
    "Changeover times": [["From \\ To", "Tonic", "Ginger"], ["Tonic", 0, 25], ["Ginger", 40, 0]],
    "Settings": [["Setting", "Value"], ["Changeover cost per minute", 2], ["Unit", "cases"]],
}
MATERIALS = {
    "Materials": [
        ["Material", "Initial stock", "Lead periods", "Unit"],
        ["Sucrose", 250, 3, "kg"],
        ["Quinine", 40, 3, "kg"],
    ],
    "Recipes": [
        ["Item", "Material", "Per unit"],
        ["Tonic", "Sucrose", 0.5],
        ["Tonic", "Quinine", 0.02],
    ],
    "Deliveries": [
        ["Material", "Period", "Quantity"],
        ["Sucrose", "W15", 350],
        ["Sucrose", "W16", 150],
    ],
}
SHIFTS = {
    "Periods": [[row[0], *row[2:]] for row in PLANT["Periods"]],
    "Shifts": [["Day", "From", "To"], ["Mon-Fri", "07:00", "10:00"]],
}
DAYS = {
    "Periods": [["Period", "Capacity minutes", "Start", "End"]]
    + [[f"Day {day}", 900, april(day), april(day)] for day in range(5, 9)],
    "Demand": [["Item", "Day 5", "Day 6", "Day 7", "Day 8"], ["Tonic", 500, 500, 500, 500]],
    "Recipes": [["Item", "Material", "Per unit"], ["Tonic", "Sucrose", 0.5]],
}
PEAK = {"Demand": [["Item", *WEEKS], ["Tonic", 0, 0, 6000], ["Ginger", 0, 0, 0]]}
ORDER_LINES = [
    ["A-101", "Tonic", april(7), 500],
    ["A-101", "Ginger", april(7), 240],
    ["A-102", "Tonic", april(14), 700],
    ["A-103", "Tonic", april(21), 400],
    ["A-103", "Ginger", april(22), 360],
]


@dataclass(frozen=True)
class Export:
    """An export, with the plant that it belongs to and what it means."""

    kind: str
    name: str
    given: dict = field(default_factory=dict)
    """The sheets of the plant's workbook that are not in the template's form."""
    files: dict = field(default_factory=dict)
    """The text files that come with the workbook."""
    meant: dict = field(default_factory=dict)
    """The template's sheets that say the same, where they differ from the plant's."""
    plant: dict = field(default_factory=dict)
    """The sheets that this plant has beside or instead of the common ones."""

    @property
    def given_sheets(self):
        return {name: rows for name, rows in (PLANT | self.plant | self.given).items() if rows}

    @property
    def meant_sheets(self):
        return PLANT | self.plant | self.meant


def order_list(headers, open_cells, *others):
    """Return the plant's demand as order lines that end in the given cells, and further lines."""
    return [headers, *([*line, *open_cells(line)] for line in ORDER_LINES), *others]


EXPORTS = [
    Export(
        "cancelled flag",
        "German, with a cross",
        given={
            "Demand": order_list(
                ["Auftrag", "Artikel", "Liefertermin", "Menge", "Absagekennz."],
                lambda line: [None],
                ["A-104", "Ginger", april(8), 1500, "X"],
            )
        },
    ),
    Export(
        "cancelled flag",
        "ones and zeros in a text file",
        files={
            "demand.csv": "so_no,sku,ship_date,qty,is_live\n"
            + "".join(f"{o},{item},{day},{units},1\n" for o, item, day, units in ORDER_LINES)
            + "A-099,Tonic,2027-04-06,2200,0\n"
        },
    ),
    Export(
        "delivery after the last shift",
        "on Friday evening",
        plant=MATERIALS | SHIFTS,
        given={
            "Deliveries": [
                ["Material", "ETA", "Quantity"],
                ["Sucrose", datetime(2027, 4, 16, 17, 30), 350],
                ["Sucrose", datetime(2027, 4, 19, 6, 0), 150],
            ]
        },
        meant={"Deliveries": [["Material", "Period", "Quantity"], ["Sucrose", "W16", 500]]},
    ),
    Export(
        "delivery after the last shift",
        "Spanish, on a Sunday",
        plant=MATERIALS | SHIFTS,
        given={
            "Deliveries": [
                ["Material", "Fecha de entrega", "Cantidad"],
                ["Sucrose", april(11), 350],
                ["Sucrose", april(18), 150],
            ]
        },
    ),
    Export(
        "materials under another header",
        "French",
        plant=MATERIALS,
        given={
            "Deliveries": [
                ["Commande", "Référence", "Réception prévue", "Qté"],
                ["CF-71", "Sucrose", april(12), 350],
                ["CF-72", "Sucrose", april(20), 150],
            ]
        },
    ),
    Export(
        "materials under another header",
        "with a supplier and a position",
        plant=MATERIALS,
        given={
            "Deliveries": [
                ["Vendor", "Item", "Product", "Scheduled Date", "Ordered"],
                ["Mill North", 10, "Sucrose", april(13), 350],
                ["Mill North", 20, "Sucrose", april(19), 150],
            ]
        },
    ),
    Export(
        "dates and times apart",
        "German",
        plant=SHIFTS,
        given={
            "Downtime": [
                ["Von", "Uhrzeit von", "Bis", "Uhrzeit bis", "Grund"],
                [april(6), time(7, 30), april(6), time(8, 15), "Wartung"],
            ]
        },
        meant={
            "Downtime": [
                ["From", "To", "Reason"],
                [datetime(2027, 4, 6, 7, 30), datetime(2027, 4, 6, 8, 15), "Wartung"],
            ]
        },
    ),
    Export(
        "dates and times apart",
        "one date and two times as text",
        plant=SHIFTS,
        given={
            "Downtime": [
                ["Date", "Begins", "Finishes", "Reason"],
                ["2027-04-14", "09:00", "09:40", "Capper"],
            ]
        },
        meant={
            "Downtime": [
                ["From", "To", "Reason"],
                [datetime(2027, 4, 14, 9), datetime(2027, 4, 14, 9, 40), "Capper"],
            ]
        },
    ),
    Export(
        "expired stock",
        "German",
        given={
            "Items": [
                [*ITEM_COLUMNS, "Initial stock", "MHD"],
                ["Tonic", 0.8, 0.5, 12, 450, date(2027, 3, 28)],
                ["Ginger", 1.2, 0.5, 9, 100, date(2027, 11, 30)],
            ]
        },
        meant={
            "Items": [
                [*ITEM_COLUMNS, "Initial stock"],
                ["Tonic", 0.8, 0.5, 12, 0],
                ["Ginger", 1.2, 0.5, 9, 100],
            ]
        },
    ),
    Export(
        "expired stock",
        "Portuguese, as text",
        given={
            "Items": [
                [*ITEM_COLUMNS, "Initial stock", "Validade"],
                ["Tonic", 0.8, 0.5, 12, 0, None],
                ["Ginger", 1.2, 0.5, 9, 240, "19/02/2027"],
            ]
        },
    ),
    Export(
        "finished order lines",
        "Spanish",
        given={
            "Demand": order_list(
                ["Pedido", "Producto", "Fecha de entrega", "Cantidad", "Situación"],
                lambda line: ["Pendiente"],
                ["A-090", "Tonic", april(6), 1800, "Servido"],
            )
        },
    ),
    Export(
        "finished order lines",
        "letters for a status",
        given={
            "Demand": order_list(
                ["Sales doc.", "Material", "Delivery date", "Order quantity", "GBSTA"],
                lambda line: ["B" if line[0] == "A-101" else "A"],
                ["A-090", "Ginger", april(13), 900, "C"],
            )
        },
    ),
    Export(
        "lead time in another unit",
        "days, where periods are weeks",
        plant=MATERIALS | {"Deliveries": [["Material", "Period", "Quantity"]]},
        given={
            "Materials": [
                ["Material", "Initial stock", "Lead time [d]", "Unit"],
                ["Sucrose", 250, 14, "kg"],
                ["Quinine", 40, 7, "kg"],
            ]
        },
        meant={
            "Materials": [
                ["Material", "Initial stock", "Lead periods", "Unit"],
                ["Sucrose", 250, 2, "kg"],
                ["Quinine", 40, 1, "kg"],
            ]
        },
    ),
    Export(
        "lead time in another unit",
        "a unit column, where periods are days",
        plant=DAYS,
        given={
            "Materials": [
                ["Material", "Initial stock", "Lead time", "Zeiteinheit"],
                ["Sucrose", 250, 2, "Wochen"],
            ]
        },
        meant={
            "Materials": [["Material", "Initial stock", "Lead periods"], ["Sucrose", 250, 14]],
        },
    ),
    Export(
        "material stock in several rows",
        "by bin",
        plant=MATERIALS,
        given={
            "Materials": [
                ["Material", "Bin", "On hand", "Lead periods", "Unit"],
                ["Sucrose", "Silo 1", 180, 3, "kg"],
                ["Quinine", "Rack 4", 40, 3, "kg"],
                ["Sucrose", "Silo 2", 70, 3, "kg"],
            ]
        },
    ),
    Export(
        "material stock in several rows",
        "Italian, with a blocked lot",
        plant=MATERIALS,
        given={
            "Materials": [
                ["Material", "Lotto", "Initial stock", "Lead periods", "Unit", "Stato"],
                ["Sucrose", "L2701", 125, 3, "kg", "Libero"],
                ["Sucrose", "L2702", 125, 3, "kg", "Libero"],
                ["Sucrose", "L2650", 900, 3, "kg", "Bloccato"],
                ["Quinine", "L2688", 40, 3, "kg", "Libero"],
            ]
        },
    ),
    Export(
        "a material's unit under another header",
        "German, tonnes and kilograms",
        plant=MATERIALS,
        given={
            "Deliveries": [
                ["Material", "Lieferdatum", "Menge", "BME"],
                ["Sucrose", april(12), 0.35, "TO"],
                ["Sucrose", april(19), 150, "KG"],
            ]
        },
    ),
    Export(
        "a material's unit under another header",
        "grams in a recipe",
        plant=MATERIALS,
        given={
            "Recipes": [
                ["Item", "Material", "Per unit", "Eenheid"],
                ["Tonic", "Sucrose", 500, "gram"],
                ["Tonic", "Quinine", 20, "gram"],
            ]
        },
    ),
    Export(
        "an open quantity beside the ordered one",
        "French",
        given={
            "Demand": order_list(
                ["Commande", "Article", "Date de livraison", "Quantité", "Reliquat"],
                lambda line: [line[3]],
                ["A-095", "Tonic", april(6), 2000, 0],
            )
        },
    ),
    Export(
        "an open quantity beside the ordered one",
        "only what has gone is given",
        given={
            "Demand": order_list(
                ["Order", "Item", "Due date", "Quantity", "Despatched so far"],
                lambda line: [0],
                ["A-095", "Ginger", april(15), 800, 800],
            )
        },
    ),
    Export(
        "a recipe for a batch",
        "German",
        plant=MATERIALS,
        given={
            "Recipes": [
                ["Item", "Losgröße", "Material", "Menge"],
                ["Tonic", 1000, "Sucrose", 500],
                ["Tonic", 1000, "Quinine", 20],
            ]
        },
    ),
    Export(
        "a recipe for a batch",
        "the yield in the last column",
        plant=MATERIALS,
        given={
            "Recipes": [
                ["Product", "Component", "Quantity", "Makes"],
                ["Tonic", "Sucrose", 24, 48],
                ["Tonic", "Quinine", 0.96, 48],
            ]
        },
    ),
    Export(
        "a material twice in a recipe",
        "by position",
        plant=MATERIALS,
        given={
            "Recipes": [
                ["Item", "Pos.", "Material", "Per unit"],
                ["Tonic", 10, "Sucrose", 0.3],
                ["Tonic", 20, "Quinine", 0.02],
                ["Tonic", 30, "Sucrose", 0.2],
            ]
        },
    ),
    Export(
        "a material twice in a recipe",
        "Spanish, in equal parts",
        plant=MATERIALS,
        given={
            "Recipes": [
                ["Producto", "Componente", "Cantidad", "Fase"],
                ["Tonic", "Sucrose", 0.25, "Jarabe simple"],
                ["Tonic", "Sucrose", 0.25, "Mezcla"],
                ["Tonic", "Quinine", 0.02, "Mezcla"],
            ]
        },
    ),
    Export(
        "recipe lines that no longer hold",
        "German, with an old and a new amount",
        plant=MATERIALS,
        given={
            "Recipes": [
                ["Item", "Material", "Per unit", "Gültig ab", "Gültig bis"],
                ["Tonic", "Sucrose", 0.7, "01.01.2024", "31.01.2027"],
                ["Tonic", "Sucrose", 0.5, "01.02.2027", "31.12.9999"],
                ["Tonic", "Quinine", 0.02, "01.01.2024", "31.12.9999"],
            ]
        },
    ),
    Export(
        "recipe lines that no longer hold",
        "an end date that is mostly blank",
        plant=MATERIALS,
        given={
            "Recipes": [
                ["Item", "Material", "Per unit", "Phased out"],
                ["Tonic", "Sucrose", 0.5, None],
                ["Tonic", "Quinine", 0.02, None],
                ["Ginger", "Quinine", 1, date(2026, 9, 30)],
            ]
        },
    ),
    Export(
        "breaks among the shifts",
        "French",
        plant=SHIFTS,
        given={
            "Shifts": [
                ["Day", "From", "To", "Nature"],
                ["Mon-Fri", "07:00", "10:00", "Travail"],
                ["Mon-Fri", "10:00", "10:45", "Repas"],
            ]
        },
    ),
    Export(
        "breaks among the shifts",
        "a flag for working time",
        plant=SHIFTS,
        given={
            "Shifts": [
                ["Day", "From", "To", "Productive"],
                ["Mon-Fri", "06:30", "07:00", False],
                ["Mon-Fri", "07:00", "10:00", True],
            ]
        },
    ),
    Export(
        "a day off as a shift of no length",
        "times as Excel holds them",
        plant=SHIFTS,
        given={
            "Shifts": [["Weekday", "Start", "End"]]
            + [[day, time(7), time(10)] for day in ("Mon", "Tue", "Wed", "Thu", "Fri")]
            + [[day, time(0), time(0)] for day in ("Sat", "Sun")]
        },
    ),
    Export(
        "a day off as a shift of no length",
        "German, with the hours beside it",
        plant=SHIFTS,
        given={
            "Shifts": [
                ["Tag", "Von", "Bis", "Stunden"],
                ["Mon-Fri", "07:00", "10:00", 3],
                ["Sat", "07:00", "07:00", 0],
            ]
        },
    ),
    Export(
        "a stock list",
        "German",
        files={
            "Lagerliste.csv": "Artikel;Datum;Menge\nTonic;05.04.2027;320\nGinger;05.04.2027;90\n"
        },
        meant={
            "Items": [
                [*ITEM_COLUMNS, "Initial stock"],
                ["Tonic", 0.8, 0.5, 12, 320],
                ["Ginger", 1.2, 0.5, 9, 90],
            ]
        },
    ),
    Export(
        "a stock list",
        "with a name that says nothing",
        files={
            "export (3).csv": "Product,Location,As of,Qty\n"
            "Tonic,FG-1,2027-04-05,200\nTonic,FG-2,2027-04-05,120\nGinger,FG-1,2027-04-05,90\n"
        },
        meant={
            "Items": [
                [*ITEM_COLUMNS, "Initial stock"],
                ["Tonic", 0.8, 0.5, 12, 320],
                ["Ginger", 1.2, 0.5, 9, 90],
            ]
        },
    ),
    Export(
        "a warehouse in another unit",
        "German",
        plant=PEAK,
        given={
            "Items": [
                [*ITEM_COLUMNS, "Kisten je Palette"],
                ["Tonic", 0.8, 0.5, 12, 80],
                ["Ginger", 1.2, 0.5, 9, 40],
            ],
            "Periods": [[*PLANT["Periods"][0], "Warehouse space (Paletten)"]]
            + [[*row, 30] for row in PLANT["Periods"][1:]],
        },
        meant={
            "Items": [
                [*ITEM_COLUMNS, "Space per unit"],
                ["Tonic", 0.8, 0.5, 12, 0.0125],
                ["Ginger", 1.2, 0.5, 9, 0.025],
            ],
            "Periods": [[*PLANT["Periods"][0], "Warehouse space"]]
            + [[*row, 30] for row in PLANT["Periods"][1:]],
        },
    ),
    Export(
        "a warehouse in another unit",
        "the unit in a column",
        plant=PEAK,
        given={
            "Items": [
                [*ITEM_COLUMNS, "Pallet qty"],
                ["Tonic", 0.8, 0.5, 12, 50],
                ["Ginger", 1.2, 0.5, 9, 50],
            ],
            "Periods": [[*PLANT["Periods"][0], "Warehouse space", "UoM"]]
            + [[*row, 60, "PAL"] for row in PLANT["Periods"][1:]],
        },
        meant={
            "Items": [
                [*ITEM_COLUMNS, "Space per unit"],
                ["Tonic", 0.8, 0.5, 12, 0.02],
                ["Ginger", 1.2, 0.5, 9, 0.02],
            ],
            "Periods": [[*PLANT["Periods"][0], "Warehouse space"]]
            + [[*row, 60] for row in PLANT["Periods"][1:]],
        },
    ),
    Export(
        "work orders",
        "Spanish",
        files={
            "ordenes.csv": "Orden de fabricación;Producto;Fecha;Cantidad\n"
            "OF-501;Tonic;06/04/2027;900\nOF-502;Ginger;13/04/2027;600\n"
        },
        meant={
            "Pins": [["Period", "Item", "Quantity"], ["W14", "Tonic", 900], ["W15", "Ginger", 600]]
        },
    ),
    Export(
        "work orders",
        "named only orders, with one that is done",
        files={
            "open_orders.csv": "Reference,Product,Scheduled Date,Quantity,State\n"
            "WH/MO/00031,Tonic,2027-04-07,1200,Confirmed\n"
            "WH/MO/00032,Ginger,2027-04-08,600,Confirmed\n"
            "WH/MO/00027,Tonic,2027-04-13,450,Done\n"
        },
        meant={
            "Pins": [["Period", "Item", "Quantity"], ["W14", "Tonic", 1200], ["W14", "Ginger", 600]]
        },
    ),
]
