# SPDX-License-Identifier: MIT
"""Writes VTK's XML files: PolyData (.vtp) for a frame, and a collection (.pvd) for a series.

It does without the VTK library, which is large and which the machines that hold dumps often lack.
"""
import base64
from pathlib import Path
from xml.etree.ElementTree import Element, ElementTree, SubElement, indent

import numpy as np

from .shapes import Shapes


def _document(kind: str) -> tuple[Element, Element]:
    root = Element("VTKFile", type=kind, version="1.0", byte_order="LittleEndian",
                   header_type="UInt64")
    return root, SubElement(root, kind)


def _write(root: Element, path: Path) -> None:
    indent(root)
    ElementTree(root).write(path, encoding="utf-8", xml_declaration=True)


def _add_array(parent: Element, name: str, values: np.ndarray) -> None:
    kind, layout = ("Int64", "<i8") if values.dtype.kind == "i" else ("Float64", "<f8")
    data = values.astype(layout).tobytes()
    array = SubElement(parent, "DataArray", type=kind, Name=name, format="binary",
                       NumberOfComponents=str(values.shape[1] if values.ndim > 1 else 1))
    array.text = base64.b64encode(len(data).to_bytes(8, "little") + data).decode()


def write_shapes(shapes: Shapes, path: Path) -> None:
    """Both ends of a line get its values, since ParaView sizes tubes only by values at points."""
    count, corners, _ = shapes.corners.shape
    cell_kind = "Verts" if corners == 1 else "Lines"
    root, data = _document("PolyData")
    piece = SubElement(data, "Piece", {"NumberOfPoints": str(count * corners),
                                       f"NumberOf{cell_kind}": str(count)})
    _add_array(SubElement(piece, "Points"), "position", shapes.corners.reshape(-1, 3))
    cells = SubElement(piece, cell_kind)
    _add_array(cells, "connectivity", np.arange(count * corners))
    _add_array(cells, "offsets", corners * np.arange(1, count + 1))
    at_points = SubElement(piece, "PointData")
    for name, values in shapes.values.items():
        _add_array(at_points, name, np.repeat(values, corners, axis=0))
    _write(root, path)


class Series:
    """FOLDER/NAME.pvd, with its frames in FOLDER/NAME/."""

    def __init__(self, folder: Path, name: str):
        self.index = folder / f"{name}.pvd"
        self.frames: list[tuple[float, str]] = []

    def add(self, time: float, shapes: Shapes) -> None:
        file = f"{self.index.stem}/{len(self.frames):05}.vtp"
        (self.index.parent / file).parent.mkdir(parents=True, exist_ok=True)
        write_shapes(shapes, self.index.parent / file)
        self.frames.append((time, file))

    def write_index(self) -> None:
        root, collection = _document("Collection")
        for time, file in self.frames:
            SubElement(collection, "DataSet", timestep=str(time), file=file)
        _write(root, self.index)
