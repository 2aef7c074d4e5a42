"""A workbook's zip as parts and the links between them. What is not changed is copied as it is."""

import io
import posixpath
import re
import shutil
import zipfile
from collections.abc import Iterator, Mapping
from itertools import count
from typing import Any, NamedTuple
from urllib.parse import unquote

from lxml import etree

Element = Any

OFFICE = "http://schemas.openxmlformats.org/officeDocument/2006/relationships"
_NO_LINKS = b'<Relationships xmlns="http://schemas.openxmlformats.org/package/2006/relationships"/>'
_TYPES = "[Content_Types].xml"


class Relationship(NamedTuple):
    key: str
    kind: str  # the last word of its type, such as "worksheet"
    target: str


def parsed(xml: bytes) -> Element:
    return etree.fromstring(xml, etree.XMLParser(resolve_entities=False))


def new_child(parent: Element, name: str, /, **attributes: str) -> Element:
    return etree.SubElement(parent, etree.QName(etree.QName(parent).namespace, name), attributes)


class Parts:
    """`readable` may lack the formats of far empty cells, so it is never what gets written."""

    def __init__(self, data: bytes, readable: Mapping[str, bytes]) -> None:
        self._archive, self._readable = zipfile.ZipFile(io.BytesIO(data)), readable
        self._names = {unquote(name).casefold(): name for name in readable}
        self._changed: dict[str, bytes] = {}
        self._trees: dict[str, Element] = {}
        self._edited_trees: set[str] = set()

    def __contains__(self, name: str) -> bool:
        return unquote(name).casefold() in self._names

    def read(self, name: str) -> bytes:
        return self._changed[name] if name in self._changed else self._readable[name]

    def read_whole(self, name: str) -> bytes:
        """As UTF-8, for editing."""
        content = self._changed[name] if name in self._changed else self._archive.read(name)
        if b"\0" not in content[:4]:
            return content
        return re.sub(r"^<\?xml[^>]*>", "", content.decode("utf-16")).encode()

    def write(self, name: str, content: bytes) -> None:
        self._names[unquote(name).casefold()], self._changed[name] = name, content

    def tree(self, name: str) -> Element:
        if name not in self._trees:
            self._trees[name] = parsed(self.read(name))
        return self._trees[name]

    def edit(self, name: str) -> Element:
        """The part's tree, which will be saved in its place."""
        self._edited_trees.add(name)
        return self.tree(name)

    def add(self, like: str, content: bytes, content_type: str) -> str:
        """Under the first free name with another number than `like`."""
        stem, ending = posixpath.splitext(like)
        names = (f"{stem.rstrip('0123456789')}{number}{ending}" for number in count(1))
        name = next(name for name in names if name not in self and _links_part(name) not in self)
        self.write(name, content)
        self.set_content_type(name, content_type)
        return name

    def content_type(self, name: str) -> str:
        ending = name.rpartition(".")[2].casefold()
        defaults = (e for e in self.tree(_TYPES) if e.get("Extension", "").casefold() == ending)
        return next((entry.get("ContentType") for entry in (*self._overrides(name), *defaults)), "")

    def set_content_type(self, name: str, content_type: str) -> None:
        if self.content_type(name) != content_type:
            self._forget_type(name)
            new_child(self.edit(_TYPES), "Override", PartName=f"/{name}", ContentType=content_type)

    def _overrides(self, name: str) -> list[Element]:
        path = unquote(f"/{name}").casefold()
        return [e for e in self.tree(_TYPES) if unquote(e.get("PartName", "")).casefold() == path]

    def _forget_type(self, name: str) -> None:
        for entry in self._overrides(name):
            self.edit(_TYPES).remove(entry)

    def links(self, source: str) -> Iterator[Relationship]:
        """To parts that are there. The package's own links have the source ""."""
        listing = self._names.get(unquote(_links_part(source)).casefold())
        for link in self.tree(listing).iterfind("{*}Relationship") if listing else ():
            path = posixpath.join("/", posixpath.dirname(source), unquote(link.get("Target", "")))
            target = self._names.get(posixpath.normpath(path).lstrip("/").casefold())
            if target and link.get("TargetMode") != "External":
                yield Relationship(link.get("Id"), link.get("Type", "").rpartition("/")[2], target)

    def linked(self, source: str, kind: str) -> str | None:
        return next((link.target for link in self.links(source) if link.kind == kind), None)

    def link(self, source: str, kind: str, target: str, key: str | None = None) -> str:
        listing = self._edit_links(source)
        taken = {link.get("Id") for link in listing}
        key = key or next(key for key in map("rId{}".format, count(1)) if key not in taken)
        path = posixpath.relpath(f"/{target}", f"/{posixpath.dirname(source)}")
        new_child(listing, "Relationship", Id=key, Type=f"{OFFICE}/{kind}", Target=path)
        return key

    def copy_outward_links(self, source: "Parts", theirs: str, ours: str) -> None:
        listing = source.tree(_links_part(theirs)) if _links_part(theirs) in source else ()
        for link in (link for link in listing if link.get("TargetMode") == "External"):
            new_child(self._edit_links(ours), "Relationship", **link.attrib)

    def unlink(self, source: str, targets: set[str]) -> None:
        """Also removes each part that nothing else leads to."""
        keys = {link.key for link in self.links(source) if link.target in targets}
        if not keys:
            return
        before, listing = self._reachable(), self._edit_links(source)
        for link in [link for link in listing if link.get("Id") in keys]:
            listing.remove(link)
        for orphan in before - self._reachable():
            for name in orphan, _links_part(orphan):
                stored = self._names.pop(unquote(name).casefold(), name)
                self._trees.pop(stored, None)
                self._edited_trees.discard(stored)
                self._forget_type(stored)

    def _edit_links(self, source: str) -> Element:
        name = _links_part(source)
        if name not in self:
            self.write(name, _NO_LINKS)
            self.set_content_type(name, "application/vnd.openxmlformats-package.relationships+xml")
        return self.edit(self._names[unquote(name).casefold()])

    def _reachable(self) -> set[str]:
        found, waiting = set[str](), [""]
        for source in waiting:
            fresh = {link.target for link in self.links(source)} - found
            found |= fresh
            waiting += fresh
        return found

    def to_bytes(self) -> bytes:
        for name in self._edited_trees:
            tree = self._trees[name].getroottree()
            self.write(name, etree.tostring(tree, encoding="UTF-8", standalone=True))
        saved = io.BytesIO()
        with zipfile.ZipFile(saved, "w", zipfile.ZIP_DEFLATED) as archive:
            for name in self._names.values():
                if name in self._changed:
                    archive.writestr(name, self._changed[name])
                elif not name.endswith("/"):
                    with self._archive.open(name) as source, archive.open(name, "w") as target:
                        shutil.copyfileobj(source, target)
        return saved.getvalue()


def _links_part(source: str) -> str:
    folder, name = posixpath.split(source)
    return posixpath.join(folder, "_rels", f"{name}.rels")
