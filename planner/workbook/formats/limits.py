"""What a file may be and hold. Past these limits it is refused before it costs time or memory."""

FILE_TYPES = ("xlsx", "xlsm", "xlsb", "xls", "ods", "csv", "tsv", "txt")

MEGABYTE = 1_000_000
MAX_FILE_BYTES = 20 * MEGABYTE
MAX_UNPACKED_BYTES = 80 * MEGABYTE
MAX_CELLS = 500_000  # filled cells in one file
MAX_SHEETS = 1_000
MAX_TEXT = 32_767  # characters in one cell, as in Excel
MAX_LABEL = 255  # characters read of a sheet's name, an error or a number format
MAX_CHARACTERS = 50_000_000  # in all cells of one file
MAX_ROW = 200_000
MAX_COLUMN = 2_000
MAX_ITEMS = 400
MAX_PERIODS = 400
MAX_LINES = 50
MAX_MATERIALS = 5_000
MAX_FAULTS = 200  # listed one by one; the rest are counted
