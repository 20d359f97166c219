"""Reads Java objects from XStream's XML, which has each once in full and elsewhere by reference."""

import re
from xml.etree.ElementTree import Element as Xml
from xml.etree.ElementTree import ParseError

from defusedxml import DefusedXmlException, ElementTree

from spacelane._base.errors import Fault, InvalidInputError, invalid
from spacelane._common.paths import quoted

__all__ = ["Objects", "Xml", "class_of", "plain_fields"]

_STEP = re.compile(r"(.*?)(?:\[([1-9]\d{0,8})\])?", re.DOTALL)


class Objects:
    """A parsed XStream XML document, whose lookups follow references to the full objects."""

    def __init__(self, text: str, file: str) -> None:
        self._file = file
        try:
            self.root: Xml = ElementTree.fromstring(text.lstrip(), forbid_dtd=True)
        except ParseError as error:
            advice = f"This is not valid XML: {error}. Save it again from SpaceNet."
            raise InvalidInputError([Fault("", advice, file, error.position[0])]) from None
        except DefusedXmlException:
            raise invalid("", "A SpaceNet file must have no DOCTYPE. Remove it.", file) from None
        self._parents = {child: parent for parent in self.root.iter() for child in parent}
        self._by_id = {node.get("id"): node for node in self.root.iter() if node.get("id")}

    def field(self, owner: Xml | None, *names: str) -> Xml | None:
        """Returns an XML object's first field that has one of the given names, or None."""
        children = () if owner is None else owner
        return next((self._whole(child) for child in children if child.tag in names), None)

    def members(self, collection: Xml | None) -> list[Xml]:
        """Returns the objects in an XML collection, following any references."""
        children = () if collection is None else collection
        return [self._whole(c) for c in children if c.tag not in ("no-comparator", "comparator")]

    def listed(self, owner: Xml | None, *names: str) -> list[Xml]:
        """Returns the members of the collection in an XML object's field with one of `names`."""
        return self.members(self.field(owner, *names))

    def owner(self, node: Xml) -> Xml:
        """Returns the parent of an XML element."""
        return self._parents[node]

    def _whole(self, node: Xml) -> Xml:
        """Returns the XML object that `node` refers to, or `node` if it is not a reference."""
        if (reference := node.get("reference")) is None:
            return node
        if reference in self._by_id:
            return self._by_id[reference]
        found: Xml | None = node
        steps = reference.split("/")
        if reference.startswith("/"):
            found, steps = self.root, steps[2:]
        for step in steps:
            if found is not None and step != ".":
                found = self._parents.get(found) if step == ".." else _child(found, step)
        if found is None or found.get("reference"):
            advice = (
                f"The reference {quoted(reference)} leads nowhere. Save it again from SpaceNet."
            )
            raise invalid(node.tag, advice, self._file)
        return found


def class_of(node: Xml) -> str:
    """Returns the name of an XML object's Java class, without the package."""
    return node.get("class", node.tag).rpartition(".")[2]


def plain_fields(node: Xml) -> dict[str, str]:
    """Returns the text of an XML object's fields by name, skipping empty and nested fields."""
    return {child.tag: child.text.strip() for child in node if child.text and not len(child)}


def _child(parent: Xml, step: str) -> Xml | None:
    match = _STEP.fullmatch(step)
    tag, number = (match[1], int(match[2] or 1)) if match else (step, 1)
    return next(iter([child for child in parent if child.tag == tag][number - 1 :]), None)
