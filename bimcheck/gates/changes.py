"""Says how an embedment has changed since the baseline, and what caused it."""

import math
from collections.abc import Iterator

from bimcheck.gates.snapshots import Setting, Snapshot
from bimcheck.gates.standing import Standing
from bimcheck.results.records import Change
from bimcheck.results.summary import check_title
from bimcheck.units import UnitSystem, ratio_text, unit_size

# Differences up to these come from exporting or rounding, and are not changes.
_LENGTH_TOLERANCE = 0.5  # mm
_MOVE_TOLERANCE = 2 * _LENGTH_TOLERANCE
_RELATIVE_TOLERANCE = 1e-3


def change_and_cause(old: Snapshot, new: Snapshot, units: UnitSystem) -> tuple[Change, str]:
    """The kind of change, and its causes in words; there are none if it is the same."""
    before = old.standing
    now = new.standing
    own_causes = list(_changes_to_embedment(old, new, units))
    result_causes = list(_changes_to_result(before, now))
    change: Change
    if now.is_worse_than(before):
        change = "worse"
    elif now.is_better_than(before):
        change = "better"
    elif own_causes or result_causes:
        change = "changed"
    else:
        return "same", ""
    causes = [
        *own_causes,
        *_changes_to_concrete(old, new, units),
        *_changes_to_settings(old, new),
        *_new_findings(old, new),
        *_changes_to_governing_check(old, new, units),
        *_new_and_growing_failures(old, new),
        *result_causes,
    ]
    return change, "; ".join(causes)


def _differ(old: float | None, new: float | None, tolerance: float) -> bool:
    if old is None or new is None:
        return old is not new
    return abs(old - new) > tolerance


def _rise_or_fall(name: str, old_text: str, new_text: str, has_risen: bool) -> str:
    """Such as "hef fell from 6 to 4 in": the unit is given only once."""
    unit = new_text.partition(" ")[2]
    verb = "rose" if has_risen else "fell"
    return f"{name} {verb} from {old_text.removesuffix(f' {unit}')} to {new_text}"


def _length_change(
    name: str, old: float | None, new: float | None, units: UnitSystem
) -> Iterator[str]:
    if not _differ(old, new, _LENGTH_TOLERANCE):
        return
    if new is None:
        yield f"{name} is now not measured"
    elif old is None:
        yield f"{name} is now {units.show(new)}"
    else:
        yield _rise_or_fall(name, units.show(old), units.show(new), has_risen=new > old)


def _changes_to_embedment(old: Snapshot, new: Snapshot, units: UnitSystem) -> Iterator[str]:
    """Changes to its place and its anchors, which count even if the result is the same."""
    distance = math.dist(old.place, new.place)
    if distance > _MOVE_TOLERANCE:
        yield f"moved by {units.show(distance)}"
    if len(old.kinds) != len(new.kinds):
        yield f"anchors went from {len(old.kinds)} to {len(new.kinds)}"
    elif old.kinds != new.kinds:
        yield f"anchors are now {', '.join(dict.fromkeys(new.kinds))}"
    yield from _length_change("spacing", old.lengths.spacing, new.lengths.spacing, units)
    yield from _length_change("diameter", old.lengths.diameter, new.lengths.diameter, units)
    yield from _length_change("hef", old.lengths.hef, new.lengths.hef, units)


def _changes_to_concrete(old: Snapshot, new: Snapshot, units: UnitSystem) -> Iterator[str]:
    before = old.lengths
    now = new.lengths
    yield from _length_change("edge distance", before.edge_distance, now.edge_distance, units)
    yield from _length_change("thickness", before.thickness, now.thickness, units)


def _changes_to_settings(old: Snapshot, new: Snapshot) -> Iterator[str]:
    for key, setting in new.settings.items():
        if key in old.settings:
            yield from _setting_change(key, _in_unit(old.settings[key], setting.unit), setting)


def _in_unit(setting: Setting, unit: str) -> Setting:
    """A stress in another unit, since a baseline may have other units; any other as it is."""
    old_size = unit_size(setting.unit, "stress")
    new_size = unit_size(unit, "stress")
    if not (old_size and new_size and isinstance(setting.value, int | float)):
        return setting
    return Setting(value=setting.value * old_size / new_size, unit=unit)


def _setting_change(key: str, old: Setting, new: Setting) -> Iterator[str]:
    if old.value is None or new.value is None or old.unit != new.unit or old.value == new.value:
        return
    if isinstance(new.value, bool):
        yield f"{key} is now {str(new.value).lower()}"
    elif not new.unit or isinstance(old.value, str) or isinstance(new.value, str):
        yield f"{key} is now {new.value}"
    elif not math.isclose(old.value, new.value, rel_tol=_RELATIVE_TOLERANCE):
        new_text = f"{new.value:.5g} {new.unit}"
        yield _rise_or_fall(key, f"{old.value:.5g}", new_text, has_risen=new.value > old.value)


def _new_findings(old: Snapshot, new: Snapshot) -> Iterator[str]:
    for code, problem in new.findings.items():
        if code not in old.findings:
            yield problem.rstrip(".")


def _changes_to_governing_check(old: Snapshot, new: Snapshot, units: UnitSystem) -> Iterator[str]:
    check_id = new.governing or ""
    if check_id not in old.forces or check_id not in new.forces:
        return
    before = old.forces[check_id]
    now = new.forces[check_id]
    title = check_title(check_id).lower()
    yield from _force_change(f"the load on {title}", before.demand, now.demand, units)
    yield from _force_change(f"the strength of {title}", before.nominal, now.nominal, units)


def _force_change(
    name: str, old: float | None, new: float | None, units: UnitSystem
) -> Iterator[str]:
    if old and new and not math.isclose(old, new, rel_tol=_RELATIVE_TOLERANCE):
        old_text = units.show(old, "force")
        new_text = units.show(new, "force")
        yield _rise_or_fall(name, old_text, new_text, has_risen=new > old)


def _new_and_growing_failures(old: Snapshot, new: Snapshot) -> Iterator[str]:
    """Leaves out new findings and the governing check, which are told of elsewhere."""
    before = old.standing
    now = new.standing
    for name in now.failing:
        if name not in before.failing and name not in new.findings:
            yield f"{check_title(name).lower()} is no longer met"
    for name in now.risen_since(before):
        if name == new.governing:
            continue
        if name in new.findings:
            yield new.findings[name].rstrip(".")
        else:
            yield _ratio_change(check_title(name).lower(), before.excess[name], now.excess[name])


def _changes_to_result(before: Standing, now: Standing) -> Iterator[str]:
    tolerance = _RELATIVE_TOLERANCE * max(before.ratio or 0, 1)
    if _differ(before.ratio, now.ratio, tolerance):
        yield _ratio_change("the ratio", before.ratio, now.ratio)
    if before.status != now.status:
        yield f"it was {before.status}"


def _ratio_change(name: str, old: float | None, new: float | None) -> str:
    return f"{name} went from {ratio_text(old)} to {ratio_text(new)}"
