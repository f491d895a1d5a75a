"""What kind of category a model is, once all of its axioms are proved."""

from q8double.categories.category import Category
from q8double.common.verdict import Kind
from q8double.exact.sign import is_positive


def kind_of(category: Category) -> Kind:
    properties, remarks = ["fusion", "spherical"], []
    if not category.is_braided:
        is_commutative = (category.fusion == category.fusion.swapaxes(0, 1)).all()
        remarks.append("no braiding is given" if is_commutative else "its fusion is not commutative")
    else:
        properties += ["braided", "ribbon"]
        if len(category.transparent) == category.rank:
            properties.append("symmetric")
        if category.is_modular:
            properties.append("modular")
        elif "symmetric" in properties:
            remarks.append("it is not modular, since every full turn is trivial")
        else:
            unseen = category.named(*category.transparent)
            remarks.append(f"it is not modular, since a full turn around any of {unseen} is trivial")
    negative = [a for a, d in enumerate(category.dimensions) if not is_positive(d)]
    is_unitary = None
    if negative:
        is_unitary = False
        remarks.append(f"{category.named(negative[0])} has a negative dimension")
    elif category.vertex_norms is not None:
        is_unitary = True
    else:
        remarks.append("without lengths for its vertices, it is not decided whether it is unitary")
    return Kind(tuple(properties), is_unitary, tuple(remarks))
