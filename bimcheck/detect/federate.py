"""Brings several files into the first one's coordinates, and counts each element once."""

from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

import numpy as np

from bimcheck.detect.copies import disagreements, distinct_rods
from bimcheck.findings import Finding
from bimcheck.geometry.boxes import BoxIndex, box_of, grown
from bimcheck.geometry.transform import moved_box, transformed
from bimcheck.model import Array, Doubt, Model, Plate, Solid

# Files whose boxes come this close are taken to describe the same place.
_SAME_PLACE = 1000.0


def federate(models: Sequence[Model]) -> Model:
    if len(models) == 1:
        (model,) = models
        doubts = disagreements(model.concrete) if model.kind == "model" else []
        return replace(
            model, plates=_distinct_plates(model.plates), doubts=(*model.doubts, *doubts)
        )
    placed = _aligned(models)
    concrete, doubts = _distinct_concrete([solid for model in placed for solid in model.concrete])
    rods, of_rods = distinct_rods([rod for model in placed for rod in model.rods])
    doubts += disagreements(concrete) + of_rods
    return Model(
        ", ".join(model.file for model in models),
        concrete=concrete,
        grout=tuple(solid for model in placed for solid in model.grout),
        rods=rods,
        plates=_distinct_plates([plate for model in placed for plate in model.plates]),
        parts=tuple(part for model in placed for part in model.parts),
        doubts=(*doubts, *(doubt for model in placed for doubt in model.doubts)),
        skipped=tuple({s.id: s for model in placed for s in model.skipped}.values()),
        warnings=(*(w for model in placed for w in model.warnings), *_misalignments(placed)),
    )


def _extent(model: Model) -> Array | None:
    points = [rod.start for rod in model.rods] + [plate.origin for plate in model.plates]
    for box in (
        *(box_of(solid.vertices) for solid in model.concrete),
        *(p.box for p in model.parts),
    ):
        points += [box[:3], box[3:]]
    return np.array(box_of(points)) if points else None


def _meet(a: Array, b: Array) -> bool:
    a = grown(a, _SAME_PLACE)
    return bool((a[:3] <= b[3:]).all() and (b[:3] <= a[3:]).all())


def _rigid(matrix: Array) -> Array:
    """A map's scale factor moves origins; it does not stretch a building."""
    rigid = matrix.copy()
    rigid[:3, :3] /= np.linalg.norm(matrix[:3, :3], axis=0)
    return rigid


def _aligned(models: Sequence[Model]) -> list[Model]:
    """Where a file's place is ambiguous, takes the reading under which it meets the others."""
    identity = np.eye(4)
    # The ways from map coordinates to the first file's.
    from_map: list[Array] = [np.asarray(np.linalg.inv(matrix)) for matrix in models[0].to_map]
    placed, extents = [models[0]], [_extent(models[0])]
    for model in models[1:]:
        if model.to_map and from_map:
            options = [_rigid(back @ out) for out in model.to_map for back in from_map]
        else:
            # A file with no map conversion may share the others' local coordinates, or be on the
            # map.
            options = [identity, *map(_rigid, (*model.to_map, *from_map))]
        extent, best = _extent(model), options[0]
        if extent is not None:
            moved = [np.array(moved_box(extent, option)) for option in options]
            meets = [any(e is not None and _meet(e, box) for e in extents) for box in moved]
            choice = meets.index(True) if any(meets) else 0
            best = options[choice]
            extents.append(moved[choice])
        from_map = from_map or [best @ np.linalg.inv(matrix) for matrix in model.to_map]
        placed.append(
            model if np.allclose(best, identity, rtol=0, atol=1e-9) else transformed(model, best)
        )
    return placed


def _distinct_plates(plates: Sequence[Plate]) -> tuple[Plate, ...]:
    """Leaves out second copies. (Those of rods are merged with all that is coaxial.)"""
    rows = np.array([(*p.origin, *p.normal, p.thickness, p.area) for p in plates]).reshape(-1, 8)
    middles = rows[:, :3] + rows[:, 3:6] * rows[:, 6:7] / 2
    boxes = np.hstack([middles, middles])
    a, b = BoxIndex(boxes).pairs(boxes, 0.5)
    same = (
        (a < b)
        & (np.abs((rows[a, 3:6] * rows[b, 3:6]).sum(axis=1)) > 0.999)
        & np.isclose(rows[a, 6:], rows[b, 6:], rtol=0.03).all(axis=1)
    )
    copies = set(b[same].tolist())
    return tuple(plate for index, plate in enumerate(plates) if index not in copies)


def _volume(solids: Sequence[Solid]) -> float:
    return sum(
        abs(np.linalg.det((s.vertices - s.vertices[0])[s.triangles]).sum()) / 6 for s in solids
    )


def _distinct_concrete(solids: Sequence[Solid]) -> tuple[tuple[Solid, ...], list[Doubt]]:
    """Of two versions of one element keeps the smaller, so that an old copy fills no new
    opening.
    """
    versions: dict[str, dict[str, list[Solid]]] = {}
    for solid in solids:
        versions.setdefault(solid.element.id, {}).setdefault(solid.element.file, []).append(solid)
    kept, doubts = [], []
    for by_file in versions.values():
        if len(by_file) == 1:
            kept += next(iter(by_file.values()))
            continue
        chosen: list[tuple[Array, list[Solid]]] = []
        for pieces in sorted(
            by_file.values(),
            key=lambda some: (round(_volume(some), -5), -len(some[0].element.settings)),
        ):
            box = np.array(box_of(np.vstack([piece.vertices for piece in pieces])))
            twin = next((c for c in chosen if _meet(grown(c[0], -_SAME_PLACE - 5), box)), None)
            if twin is None:
                chosen.append((box, pieces))
            elif not (
                np.allclose(twin[0], box, rtol=0, atol=5)
                and np.isclose(_volume(twin[1]), _volume(pieces), rtol=1e-4)
            ):
                used, other = (Path(some[0].element.file).name for some in (twin[1], pieces))
                message = (
                    f"'{pieces[0].element.name}' differs between {used} and {other}; the one in "
                    f"{used} was used."
                )
                moved = not np.allclose(twin[0], box, rtol=0, atol=5)
                doubts.append(
                    Doubt(
                        box_of(box.reshape(2, 3)),
                        Finding("two-versions", message, "incomplete" if moved else "pass"),
                    )
                )
        kept += [piece for _, pieces in chosen for piece in pieces]
    return tuple(kept), doubts


def _misalignments(models: Sequence[Model]) -> list[str]:
    extents = [(model, extent) for model in models if (extent := _extent(model)) is not None]
    warnings = []
    for model, extent in extents:
        others = [box for other, box in extents if other is not model]
        # A file with both steel and concrete can stand alone, as another building does.
        if (
            others
            and not (model.rods and model.concrete)
            and not any(_meet(extent, box) for box in others)
        ):
            gap = min(
                np.linalg.norm(np.maximum(np.maximum(b[:3] - extent[3:], extent[:3] - b[3:]), 0))
                for b in others
            )
            warnings.append(
                f"{model.file} does not line up with the other files: the nearest is "
                f"{gap / 1000:,.0f} m away. "
                "Export them all in the same coordinates, or each with its map conversion."
            )
    return warnings
