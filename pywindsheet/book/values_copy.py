"""Making a workbook that needs no add-in: our formulas become their values, and its link goes."""

import re
from functools import cache

from pywindsheet.book.base import Area, parse_area
from pywindsheet.book.package import Element, link_id
from pywindsheet.book.tokens import TOKEN, function_name, rewrite
from pywindsheet.book.workbook import Workbook
from pywindsheet.functions.catalogue import catalogue
from pywindsheet.tables.grid import CellError

_LINK_NUMBER = re.compile(r"(?<=\[)[0-9]+(?=\])")
_SPILL_REFERENCE = re.compile(r"""("(?:[^"]|"")*")|_xlfn\.ANCHORARRAY\(((?:'[^']*'|[^()'])+)\)""")
_FORMULA_TAGS = ("f", "formula", "formula1", "formula2", "calculatedColumnFormula", "definedName")


def remove_add_in(workbook: Workbook) -> None:
    """Other formulas stay live. One that refers to our spills gets the range that they fill."""
    names: set[str] = set()
    links: set[int] = set()

    @cache
    def is_ours(formula: str) -> bool:
        found = False
        for token in TOKEN.finditer(formula):
            if token["call"] and function_name(token["call"]) in catalogue():
                links.update(map(int, _LINK_NUMBER.findall(token["prefix"] or "")))
                found = True
            found |= (token["name"] or token["call"] or "").lower() in names
        return found

    entries = workbook.names()
    while more := {n for (_, n), entry in entries.items() if is_ours(entry.text or "")} - names:
        names |= more
        is_ours.cache_clear()
    frozen: dict[object, Area] = {}
    for sheet in workbook.sheets_with_formulas():
        for position, formula in list(sheet.formulas.items()):
            if is_ours(formula.text):
                frozen[sheet.name, *position] = sheet.extent(*position)
                sheet.remove_formula(position)
                if sheet.get(*position) is None:  # other formulas would take a blank for 0
                    sheet.put(*position, [CellError("#N/A")])
    for (_, name), entry in entries.items():
        if name in names:
            workbook.package.edit(workbook.part)
            entry.text = "#N/A"
    for table in workbook.tables.values():
        for entry in list(workbook.package.tree(table.part).iter("{*}calculatedColumnFormula")):
            if is_ours(entry.text or ""):
                workbook.package.edit(table.part)
                entry.getparent().remove(entry)
    removed = _remove_links(workbook, links)

    def mend(formula: str, sheet: str) -> str:
        def fixed_range(match: re.Match[str]) -> str:
            cell = parse_area(match[2] or "", sheet)
            key = cell and (workbook.sheet_name(cell.sheet), cell.first_row, cell.first_column)
            return str(frozen.get(key, match[0]))

        def renumber(number: re.Match[str]) -> str:
            return str(int(number[0]) - sum(gone < int(number[0]) for gone in removed))

        def relink(token: re.Match[str]) -> str:
            prefix = token["prefix"] or ""
            return _LINK_NUMBER.sub(renumber, prefix) + token[0][len(prefix) :]

        formula = _SPILL_REFERENCE.sub(fixed_range, formula)
        return rewrite(formula, relink) if removed and "[" in formula else formula

    def mend_tree(root: Element, sheet: str) -> bool:
        changed = False
        for entry in root.iter(*(f"{{*}}{tag}" for tag in _FORMULA_TAGS)):
            if entry.text and (text := mend(entry.text, sheet)) != entry.text:
                entry.text, changed = text, True
        return changed

    for sheet in workbook.sheets_with_formulas():
        sheet.changed |= mend_tree(sheet.frame, sheet.name)
        for formula in {id(formula): formula for formula in sheet.formulas.values()}.values():
            if (text := mend(formula.text, sheet.name)) != formula.text:
                formula.text, sheet.changed = text, True
    tables = [table.part for table in workbook.tables.values()]
    for part in (workbook.part, *tables, *workbook.package.parts_of_type("drawingml.chart")):
        if mend_tree(workbook.package.tree(part), ""):
            workbook.package.edit(part)


def _remove_links(workbook: Workbook, called: set[int]) -> list[int]:
    """Remove the links to the add-in, under any name, and give the numbers that they had."""
    package = workbook.package
    targets = {link.id: link.target for link in package.links(workbook.part)}
    holder = workbook.root.find("{*}externalReferences")
    removed = []
    for number, entry in enumerate([] if holder is None else list(holder), 1):
        part = targets.get(link_id(entry) or "", "")
        paths = [link.target.lower() for link in package.links(part)] if part in package else []
        if number in called or any(re.search(r"pywindsheet[^/\\]*\.xlam$", p) for p in paths):
            package.edit(workbook.part)
            package.remove(workbook.part, part)
            holder.remove(entry)
            removed.append(number)
    if removed and not len(holder):
        workbook.root.remove(holder)
    return removed
