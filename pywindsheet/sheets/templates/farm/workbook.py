"""The farm workbook's sheets, in their order."""

from pywindsheet.discovery import submodules
from pywindsheet.sheets import farm_sheets
from pywindsheet.sheets.drawing import Drawing
from pywindsheet.sheets.settings_sheet import draw_settings
from pywindsheet.sheets.templates.farm.results import draw_checks, draw_results, draw_wake_map
from pywindsheet.sheets.templates.farm.summary import add_summary, draw_summary


def draw(drawing: Drawing) -> None:
    extensions = list(submodules(f"{__package__}.extensions"))
    more = [group for extension in extensions for group in extension.SETTINGS_GROUPS]
    summary = add_summary(drawing)
    draw_settings(drawing, ["farm", *more, "reading"], losses=True)
    farm_sheets.draw_turbines(drawing)
    farm_sheets.draw_layout(drawing)
    farm_sheets.draw_wind(drawing)
    farm_sheets.draw_site(drawing)
    turbines, directions = draw_results(drawing)
    draw_wake_map(drawing)
    checks = draw_checks(drawing)
    draw_summary(summary, turbines, directions, checks)
    for extension in extensions:
        extension.draw(drawing)
