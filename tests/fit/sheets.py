"""A simulated study, typed up with any mixture of habits and saved in any format."""

import csv
import datetime
import io
import zipfile
from xml.sax.saxutils import escape

import numpy as np
import openpyxl

HABITS = ["title", "units", "gaps", "notes", "totals", "once", "ratio", "long", "swap"]
FORMATS = ["csv", "semicolons", "utf-16", "xlsx", "ods"]
TRIALS, SCANS = 4, 3


def study(seed, patches):
    """Return counts, food and the trial, each with a row for each scan."""
    rng = np.random.default_rng(seed)
    food = rng.integers(1, 9, (TRIALS, patches)).repeat(SCANS, axis=0)
    counts = rng.multinomial(15, food / food.sum(axis=1, keepdims=True))
    return counts, food, np.arange(1, TRIALS + 1).repeat(SCANS)


def type_up(counts, food, trial, names, habits):
    """Return rows of cells, in which a tuple is a ratio and None is a merged cell."""
    order = list(range(len(names)))[:: -1 if "swap" in habits else 1]
    unit, animal = (" (g/min)", "Ducks {}") if "units" in habits else ("", "{}")
    if "ratio" in habits:
        foods = [f"Food ratio ({':'.join(names[i] for i in order)})"]
    elif "long" in habits:
        foods = [f"Food{unit}"]
    else:
        foods = [f"Food {names[i]}{unit}" for i in order]
    animals = ["Patch", "Count"] if "long" in habits else map(animal.format, names)
    extra = ["Total", "Notes"] if "notes" in habits else []
    rows = [["Week 3, the pond"], ["Day", 12], []] if "title" in habits else []
    rows.append(["Trial", "Scan", *foods, *animals, *extra])

    for scan, (n, q) in enumerate(zip(counts.tolist(), food.tolist(), strict=True)):
        for line, i in enumerate(range(len(names)) if "long" in habits else [None]):
            amounts = [1.25 * q[j] for j in (order if i is None else [i])]
            supply = [tuple(q[j] for j in order)] if "ratio" in habits else amounts
            labels = [int(trial[scan]), scan % SCANS + 1]
            if "once" in habits:
                if scan % SCANS or line:
                    labels = [None, None if line else labels[1]]
                if scan % SCANS or line and "ratio" in habits:
                    supply = (
                        [""] * len(supply) if line or i == 0 else [None] * len(supply)
                    )
            note = [sum(n), "a mean gull; then 2 dogs, café"][: len(extra)]
            rows.append(
                [*labels, *supply, *(n if i is None else [names[i], n[i]]), *note]
            )
        if scan % SCANS == SCANS - 1:
            if "totals" in habits:
                mean = [4.5] * len(n) if i is None else ["", 4.5]
                rows.append(["", "Mean", *[""] * len(foods), *mean])
            if "gaps" in habits:
                rows.append([])
    if "totals" in habits:
        sums = (
            ["", int(counts.sum())] if "long" in habits else counts.sum(axis=0).tolist()
        )
        rows.append(["TOTAL:", "", *[""] * len(foods), *sums])
    return rows


def save(rows, folder, kind):
    path = folder / f"study.{kind}"
    {"xlsx": save_xlsx, "ods": save_ods}.get(kind, save_text)(rows, path)
    return path


def save_text(rows, path):
    separator, mark, encoding = {
        ".csv": (",", ".", "utf-8"),
        ".semicolons": (";", ",", "cp1252"),
        ".utf-16": ("\t", ".", "utf-16"),
    }[path.suffix]

    def shown(cell):
        if isinstance(cell, tuple):
            return ":".join(map(str, cell))
        return str(cell).replace(".", mark) if isinstance(cell, float) else cell

    text = io.StringIO()
    csv.writer(text, delimiter=separator).writerows(map(shown, row) for row in rows)
    path.write_bytes(text.getvalue().encode(encoding))


def save_xlsx(rows, path):
    book = openpyxl.Workbook()
    for row in rows:
        book.active.append(
            [datetime.time(*c) if isinstance(c, tuple) else c for c in row]
        )
    for c in range(max(map(len, rows))):
        top = 0
        for r, row in enumerate([*rows, []]):
            if c >= len(row) or row[c] is not None:
                if r - top > 1:
                    book.active.merge_cells(None, top + 1, c + 1, r, c + 1)
                top = r
    book.create_sheet("Sheet2")
    book.save(path)


def save_ods(rows, path):
    def cell(value):
        if value is None:
            return "<table:covered-table-cell/>"
        if value == "":
            return "<table:table-cell/>"
        if isinstance(value, str):
            typed = f'"string"><text:p>{escape(value)}</text:p>'
        elif isinstance(value, tuple):
            time = "PT{:02}H{:02}M{:02}S".format(*value, 0)
            typed = f'"time" office:time-value="{time}">'
        else:
            typed = f'"float" office:value="{value}">'
        return f"<table:table-cell office:value-type={typed}</table:table-cell>"

    body = "".join(
        f"<table:table-row>{''.join(map(cell, row or ['']))}</table:table-row>"
        for row in rows
    )
    with zipfile.ZipFile(path, "w") as archive:
        archive.writestr("mimetype", "application/vnd.oasis.opendocument.spreadsheet")
        archive.writestr("META-INF/manifest.xml", "<manifest:manifest/>")
        archive.writestr(
            "content.xml",
            "<office:document-content><office:body><office:spreadsheet>"
            f'<table:table table:name="Counts">{body}</table:table>'
            "</office:spreadsheet></office:body></office:document-content>",
        )
