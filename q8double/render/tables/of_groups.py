"""Tables of a group."""

from q8double.exact.convert.labelled_matrix import Label
from q8double.groups.finite import FiniteGroup, character_label, class_label
from q8double.render.tables.request import Request, require_size
from q8double.render.tables.shapes import (
    Cell,
    Content,
    Grid,
    Listing,
    formula,
    notated,
    number,
    prose,
    symbol,
)


def _title(group: FiniteGroup) -> str:
    return f"{group.name} (order {group.order})"


def class_name(name: str) -> Cell:
    return symbol(class_label(name))


def character_name(row: int) -> Cell:
    return symbol(character_label(row))


def cayley(request: Request) -> Content:
    group = request.double.group
    require_size(group.order**2)
    labels = [symbol(label) for label in group.labels]
    cells = [[labels[g] for g in row] for row in group.table.tolist()]
    shades = group.conjugacy.class_of[group.table].tolist() if request.colour else ()
    caption = f"The Cayley table of {_title(group)}: row times column."
    if request.colour:
        caption += " Colours show the conjugacy classes."
    return Content(notated(caption), Grid(symbol(Label("*", r"\times")), labels, labels, cells, shades))


def classes(request: Request) -> Content:
    group, rows = request.double.group, []
    for name, order, members in zip(*group.conjugacy[:3], strict=True):
        centraliser = group.commuting_with(int(members[0]))
        sets = [
            formula([group.labels[g] for g in part], ", ", r",\allowbreak\ ")
            for part in (members, centraliser)
        ]
        rows.append(
            [
                class_name(name),
                number(order),
                sets[0],
                prose("all") if len(centraliser) == group.order else sets[1],
            ]
        )
    caption = f"The conjugacy classes of {_title(group)}, and the centraliser of the first member of each."
    return Content(
        notated(caption), Listing([*map(prose, ("class", "order", "members", "centraliser"))], rows)
    )


def characters(request: Request) -> Content:
    group = request.double.group
    rows, columns = (
        [*map(character_name, range(len(group.conjugacy.names)))],
        [*map(class_name, group.conjugacy.names)],
    )
    return Content(
        notated(f"The character table of {_title(group)}."),
        Grid(prose(""), rows, columns, group.characters.values),
    )
