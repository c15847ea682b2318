"""The entry in `metadata.xml` by which Excel knows that an array formula spills."""

from lxml import etree

from pywindsheet.book.package import Element, Package, add_child

_TYPE = "XLDAPR"
_DYNAMIC = "http://schemas.microsoft.com/office/spreadsheetml/2017/dynamicarray"
_EXTENSION = "{bdbb8cdc-fa1e-496e-a857-3c3f30c029c3}"
_FLAGS = (
    "copy pasteAll pasteValues merge splitFirst rowColShift clearFormats clearComments assign "
    "coerce cellMeta"
)
_ORDER = (
    "metadataTypes metadataStrings mdxMetadata futureMetadata cellMetadata valueMetadata extLst"
)


def spill_mark(package: Package, workbook_part: str) -> int:
    """The `cm` for a spilling cell. The entry is added if the workbook has none."""
    parts = package.linked(workbook_part, "sheetMetadata")
    if not parts:
        space = etree.QName(package.tree(workbook_part)).namespace
        empty = f'<metadata xmlns="{space}" xmlns:xda="{_DYNAMIC}"/>'.encode()
        parts = [package.add(workbook_part, "sheetMetadata", "metadata{}.xml", empty).target]
    root = package.tree(parts[0])
    types = [entry.get("name") for entry in root.iterfind("{*}metadataTypes/{*}metadataType")]
    kind = str([*types, _TYPE].index(_TYPE) + 1)
    for mark, block in enumerate(root.iterfind("{*}cellMetadata/{*}bk"), 1):
        if _TYPE in types and block.find(f"{{*}}rc[@t='{kind}']") is not None:
            return mark
    root = package.edit(parts[0])
    if _TYPE not in types:
        flags = dict.fromkeys(_FLAGS.split(), "1")
        types_list = _section(root, "metadataTypes")
        _append(types_list, "metadataType", name=_TYPE, minSupportedVersion="120000", **flags)
    future = _section(root, "futureMetadata", name=_TYPE)
    extension = add_child(add_child(_append(future, "bk"), "extLst"), "ext", uri=_EXTENSION)
    etree.SubElement(
        extension,
        f"{{{_DYNAMIC}}}dynamicArrayProperties",
        {"fDynamic": "1", "fCollapsed": "0"},
        nsmap={"xda": _DYNAMIC},
    )
    cells = _section(root, "cellMetadata")
    add_child(_append(cells, "bk"), "rc", t=kind, v=str(len(future) - 1))
    return len(cells)


def _section(root: Element, tag: str, **attributes: str) -> Element:
    for section in root.iterfind(f"{{*}}{tag}"):
        if section.get("name") == attributes.get("name"):
            return section
    earlier = _ORDER.split()[: _ORDER.split().index(tag) + 1]
    index = sum(len(root.findall(f"{{*}}{name}")) for name in earlier)
    root.insert(index, section := add_child(root, tag, **attributes))
    return section


def _append(section: Element, tag: str, **attributes: str) -> Element:
    section.set("count", str(len(section) + 1))
    return add_child(section, tag, **attributes)
