"""The Wind tab, drawn from the list of buttons."""

from lxml import etree

from xlwings_addin.buttons import Button, buttons

NAMESPACE = "http://schemas.microsoft.com/office/2006/01/customui"
CALLBACK = "WindRibbon.OnWindButton"


def ribbon_xml() -> bytes:
    root = etree.Element(f"{{{NAMESPACE}}}customUI", nsmap={None: NAMESPACE})
    tab = _add(_add(_add(root, "ribbon"), "tabs"), "tab", id="wind_tab", label="Wind")
    holders: dict[tuple[str, str], etree._Element] = {}
    for button in buttons().values():
        group, menu = (button.group, ""), (button.group, button.menu)
        if group not in holders:
            holders[group] = _add(tab, "group", id=f"wind_{len(holders)}", label=button.group)
        if menu not in holders:
            holders[menu] = _add(
                holders[group],
                "menu",
                id=f"wind_{len(holders)}",
                label=button.menu,
                imageMso=button.image,
                size="large",
            )
        _add(
            holders[menu],
            "button",
            id=button.id,
            label=button.label,
            supertip=button.tip,
            imageMso=button.image,
            tag=_tag(button),
            onAction=CALLBACK,
            **({} if button.menu else {"size": "large"}),  # the items of a menu may have no size
        )
    return etree.tostring(root, encoding="UTF-8", xml_declaration=True, pretty_print=True)


def _tag(button: Button) -> str:
    """All that VBA needs to know of a button; see `Carry` in WindButton.cls."""
    needs = "book" if button.needs_book else ""
    return "|".join([needs, button.dialog, button.title, button.file_filter, button.file_name])


def _add(parent: etree._Element, kind: str, **attributes: str) -> etree._Element:
    return etree.SubElement(parent, f"{{{NAMESPACE}}}{kind}", attributes)
