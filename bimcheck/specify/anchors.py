"""Settles each figure of one anchor from its measurements, the settings and the catalog."""

from typing import Any, NamedTuple

from bimcheck import catalog
from bimcheck.catalog import Head, circle_area
from bimcheck.detect.heads import effective_washer
from bimcheck.detect.modelled import Bearing
from bimcheck.findings import Finding, Status, assumption
from bimcheck.model import Origin, Value
from bimcheck.settings.layers import TRIAL, Values, combine, outranks
from bimcheck.settings.products import SIZE_TOLERANCE, Product, misfit
from bimcheck.settings.project import Project
from bimcheck.settings.vocabulary import CAST_IN, HEADED, MECHANICAL
from bimcheck.specify.embedment import Anchor
from bimcheck.units import UnitSystem

ANCHOR_KEYS = (
    *("kind", "product", "diameter", "hef", "stress_area", "head", "washer", "bearing_area"),
    *("hook_length", "steel", "fya", "futa", "ductile_steel", "welded"),
)
# A coarse thread keeps at least this much of the gross area.
_LEAST_STRESS_AREA = 0.65


class Measured(NamedTuple):
    """What the model shows of an anchor, rounded so that like anchors compare equal."""

    diameter: float
    tip: float
    bearing: Bearing | None
    hook: float
    welded: bool
    material: str
    named_kind: str | None
    # A drawn or typed-in anchor has no measurements of its own, only statements.
    schematic: bool


class AnchorSpecifier:
    def __init__(
        self, measured: Measured, given: Values, project: Project, units: UnitSystem
    ) -> None:
        self.measured, self.project, self.units = measured, project, units
        self.values = {key: value for key, value in given.items() if key in ANCHOR_KEYS}
        self.findings: list[Finding] = []

    def offer(self, key: str, value: Any, origin: Origin, source: str = "") -> Any:
        """Sets a value unless one of higher or equal rank is there; returns whichever holds."""
        if outranks(offered := Value(value, origin, source), self.values.get(key)):
            self.values[key] = offered
        return self.values[key].value

    def assume(self, key: str, value: Any, message: str, cure: str) -> Any:
        self.offer(key, value, "assumed")
        if self.values[key].origin == "assumed":
            self.findings.append(assumption(message, cure))
        return self.values[key].value

    def get(self, key: str) -> Any:
        return self.values[key].value if key in self.values else None

    def anchor(self) -> Anchor:
        measured = self.measured
        product = self._product()
        kind = self._kind(product)
        stud = kind == "headed-stud"
        size = catalog.standard_diameter(measured.diameter, stud)
        if measured.schematic and product and product.diameter:
            self.offer("diameter", product.diameter, "model", "the product")
        diameter = self.offer("diameter", size, "assumed" if measured.schematic else "measured")
        if self.values["diameter"].origin == "assumed":
            self.findings.append(
                assumption("The anchor's diameter is not stated.", 'diameter = "3/4 in"')
            )
        elif not measured.schematic and diameter > size * (1 + SIZE_TOLERANCE):
            self._contradicted("diameter", diameter, size)
        product = self._sized(product, diameter) if kind not in CAST_IN else None

        head, washer = self._head(kind, diameter) if kind in HEADED else (Head(0, 0, 0), None)
        hef = self._hef(kind, diameter, head, product)
        bearing_area = 0.0
        if kind in HEADED:
            origin = min(
                (self.values[k] for k in ("head", "washer") if k in self.values), key=_rank
            )
            area = max((washer or head).area - circle_area(diameter), 1.0)
            bearing_area = self.offer("bearing_area", area, origin.origin, origin.source)
            if self.values["bearing_area"].origin == "assumed":
                self.findings.append(
                    assumption("The head is not known; a hex head was assumed.", 'head = "hex"')
                )
            elif self.values["head"].origin == "assumed":
                del self.values["head"]
        stress_area = self._stress_area(diameter, stud, product)
        fya, futa, ductile = self._steel(diameter, stud, product)
        welded = (
            self.offer("welded", stud, "standard") if measured.schematic else self._welded(stud)
        )
        unused = ("hook_length",) if kind in HEADED else ("head", "washer", "bearing_area")
        hook = self._hook(diameter) if kind == "hooked-bolt" else 0.0
        drawn_hef = self._drawn_hef(kind, diameter, head)
        return Anchor(
            kind,
            diameter,
            hef,
            max(measured.tip, hef)
            if kind in MECHANICAL and not measured.schematic
            else hef + max(measured.tip - drawn_hef, 0.0),
            stress_area,
            bearing_area,
            head.width,
            washer.width if washer else 0.0,
            hook,
            fya,
            futa,
            ductile,
            welded,
            product,
            {
                key: self.values[key]
                for key in ANCHOR_KEYS
                if key in self.values and key not in unused
            },
            tuple(self.findings),
        )

    def _contradicted(self, key: str, stated: float, drawn: float) -> None:
        value = self.values[key]
        message = (
            f"{key} is {self.units.show(stated)} by {value.source}, but the model shows "
            f"{self.units.show(drawn)}."
        )
        # A product's figures hold only for the anchor that is really there.
        doubtful = "product" in self.values or (
            self.get("kind") in MECHANICAL and value.origin == "default"
        )
        status: Status = "incomplete" if doubtful and value.source != TRIAL else "pass"
        self.findings.append(Finding("size-differs", message, status))

    def _welded(self, stud: bool) -> bool:
        if self.measured.welded:
            return bool(self.offer("welded", True, "measured"))
        return bool(
            self.offer(
                "welded", stud and outranks(self.values["kind"], Value(0, "default")), "standard"
            )
        )

    def _product(self) -> Product | None:
        named = self.values.get("product")
        shows_kind = self.measured.hook or self.measured.bearing
        said = self.measured.named_kind or self.get("kind")
        if named and named.origin == "default" and (shows_kind or said in CAST_IN):
            del self.values["product"]
            return None
        product = self.project.product(named.value) if named else None
        if named and not product:
            message = f"The product '{named.value}' is not in the project file."
            self.findings.append(
                Finding("missing-product", message, "incomplete", f"[products.{named.value}]")
            )
        if named and product and product.kind:
            chosen = {"kind": Value(product.kind, named.origin, f"[products.{named.value}]")}
            self.values = combine(self.values, chosen)
        return product

    def _kind(self, product: Product | None) -> str:
        measured = self.measured
        named = measured.named_kind
        headed = "headed-stud" if measured.welded else "headed-bolt"
        if measured.hook:
            self.offer("kind", "hooked-bolt", "measured")
        # An expansion anchor's cone looks like a head, so a name that says so is believed.
        elif named and (
            not measured.bearing
            or named in MECHANICAL
            or (named == "headed-stud" and measured.welded)
        ):
            if not (product and product.kind in MECHANICAL and named in MECHANICAL):
                self.offer("kind", named, "model", "its name")
        elif measured.bearing:
            self.offer("kind", headed, "measured")
        message = (
            "The anchor's kind is not stated; "
            if measured.schematic
            else "The rod has a plain end: a post-installed anchor, or a head that was not drawn; "
        )
        guess = "headed-stud" if measured.welded else "headed-bolt"
        return str(
            self.assume(
                "kind",
                guess,
                f"{message}a {guess.replace('-', ' ')} was assumed.",
                f'kind = "{guess}"',
            )
        )

    def _sized(self, product: Product | None, diameter: float) -> Product | None:
        if product is None:
            return None
        name, show = self.get("product"), self.units.show
        stated = self.values.get("hef")
        depth = stated.value if stated else self.measured.tip
        if self.measured.schematic and not stated and (depths := product.depths(diameter)):
            depth = depths[0]
            if len(depths) > 1:
                message = f"The product '{name}' has several depths; the least was assumed."
                self.findings.append(assumption(message, f'hef = "{show(depth)}"'))
        sized = product.sized(diameter, depth)
        kind, named = self.get("kind"), self.measured.named_kind
        # A name speaks before a project's default.
        if named and named not in CAST_IN and self.values["product"].origin == "default":
            kind = named
        if not (problem := misfit(product, sized, kind, diameter, depth, bool(stated), show)):
            return sized
        self.findings.append(
            Finding(
                "product-mismatch",
                f"The product '{name}' {problem}.",
                "incomplete",
                f"[[products.{name}.rows]]",
            )
        )
        return (sized or product).model_copy(update={"hef": None})

    def _head(self, kind: str, diameter: float) -> tuple[Head, Head | None]:
        drawn = self.measured.bearing
        if drawn:
            self.offer("head", self._resized(drawn.head, kind, diameter), "measured")
            if drawn.washer:
                self.offer("washer", drawn.washer, "measured")
        if kind == "headed-stud":
            if "head" in self.values and self.values["head"].origin == "default":
                del self.values["head"]
            if "washer" in self.values and self.values["washer"].origin == "default":
                del self.values["washer"]
            if catalog.find_head("stud", diameter) and self.values["kind"].origin != "assumed":
                self.offer("head", "stud", "standard", "the catalog")
        head = self.offer("head", "stud" if kind == "headed-stud" else "hex", "assumed")
        if isinstance(head, str):
            head = catalog.find_head(head, diameter)
        if head is None:
            head = Head(1.5 * diameter, 0.6 * diameter, 1.9 * diameter**2)
            self.values["head"] = Value(head, "assumed")
        washer = self.get("washer")
        if isinstance(washer, str):
            name, washer = washer, catalog.find_head(washer, diameter)
            if washer is None and name != "none":
                message = f"The catalog has no {name} washer of this size; none was counted."
                self.findings.append(Finding("no-washer", message, cure='washer = "2 x 1/4 in"'))
        washer = effective_washer(head.width, washer) if washer else None
        return head, washer if washer and washer.area > head.area else None

    def _resized(self, head: Head, kind: str, diameter: float) -> Head:
        """An anchor of another size than the one modelled has the stock head of that size."""
        drawn = self.measured.diameter
        stock = catalog.find_head("stud" if kind == "headed-stud" else "hex", diameter)
        resized = abs(diameter / drawn - 1) > 2 * SIZE_TOLERANCE and head.width <= 2.2 * drawn
        return stock if stock and resized else head

    def _drawn_hef(self, kind: str, diameter: float, head: Head) -> float:
        measured = self.measured
        if kind in HEADED:
            return measured.bearing.depth if measured.bearing else measured.tip - head.thickness
        return measured.tip - diameter if kind == "hooked-bolt" else measured.tip

    def _hef(self, kind: str, diameter: float, head: Head, product: Product | None) -> float:
        measured, drawn = self.measured, max(self._drawn_hef(kind, diameter, head), 1.0)
        if product and product.hef and (kind in MECHANICAL or measured.schematic):
            named = self.values["product"]
            self.offer(
                "hef",
                product.hef,
                "model" if named.origin == "default" else named.origin,
                f"[products.{named.value}]",
            )
        if kind not in MECHANICAL and not measured.schematic:
            self.offer("hef", drawn, "measured")
        message = (
            "The depth of the anchor is not stated."
            if measured.schematic
            else "An anchor of this kind holds above its tip; its whole depth was taken for hef."
        )
        hef: float = self.assume("hef", drawn, message, f'hef = "{self.units.show(drawn)}"')
        if not measured.schematic and hef > drawn * (1 + SIZE_TOLERANCE):
            self._contradicted("hef", hef, drawn)
        return hef

    def _hook(self, diameter: float) -> float:
        if self.measured.hook:
            self.offer("hook_length", self.measured.hook, "measured")
        message = "The hook's length is not known; 3 diameters were assumed."
        return float(
            self.assume(
                "hook_length",
                3 * diameter,
                message,
                f'hook_length = "{self.units.show(3 * diameter)}"',
            )
        )

    def _stress_area(self, diameter: float, stud: bool, product: Product | None) -> float:
        origin = self.values["diameter"].origin
        origin = "measured" if origin in ("override", "model") else origin
        if stud:
            self.offer(
                "stress_area",
                circle_area(diameter),
                "standard" if origin == "assumed" else origin,
                "the shank",
            )
        elif thread := catalog.find_thread(diameter):
            self.offer("stress_area", thread.stress_area, "standard", f"the {thread.name} thread")
        gross = circle_area(diameter)
        if (self.get("stress_area") or 0) > 1.05 * gross:
            shown = self.units.show(self.values.pop("stress_area").value, "area")
            message = f"The stress area of {shown} is more than the shank has; it was not used."
            self.findings.append(Finding("size-differs", message, "incomplete"))
            return self._stress_area(diameter, stud, product)
        area = _LEAST_STRESS_AREA * gross
        if product and product.nsa and product.vsa:
            return float(self.offer("stress_area", area, "standard"))
        message = (
            f"A diameter of {self.units.show(diameter)} is no standard thread; its stress area "
            "was estimated."
        )
        return float(
            self.assume(
                "stress_area", area, message, f'stress_area = "{self.units.show(area, "area")}"'
            )
        )

    def _steel(
        self, diameter: float, stud: bool, product: Product | None
    ) -> tuple[float, float, bool]:
        if product and product.ductile_steel is not None:
            self.offer("ductile_steel", product.ductile_steel, "model", "the product")
        if catalog.find_steel(self.measured.material):
            self.offer("steel", self.measured.material, "model", "its material")
        tested = bool(product and product.nsa and product.vsa)
        figures = all(key in self.values for key in ("fya", "futa"))
        grade = "A108" if stud else "F1554 Gr 36"
        if tested or figures:
            # A grade from elsewhere says nothing about the ductility of these figures.
            if "steel" in self.values and (
                (tested and self.values["steel"].origin == "default")
                or (
                    figures
                    and self.values["steel"].origin == "default"
                    and outranks(self.values["futa"], self.values["steel"])
                )
            ):
                del self.values["steel"]
        elif "futa" in self.values and "steel" not in self.values:
            message = "fya is not known, so futa could not be held to 1.9 fya."
            self.assume("fya", self.get("futa") / 1.9, message, 'fya = "36 ksi"')
        else:
            material = f" from '{self.measured.material}'" if self.measured.material else ""
            self.assume(
                "steel",
                grade,
                f"The anchor's steel is not known{material}; {grade} was assumed.",
                f'steel = "{grade}"',
            )
        named = self.values.get("steel")
        steel = catalog.find_steel(named.value if named else grade, diameter)
        assert steel
        if named:
            self.values["steel"] = Value(steel.name, named.origin, named.source)
            for key, figure in (
                ("fya", steel.fya),
                ("futa", steel.futa),
                ("ductile_steel", steel.ductile),
            ):
                self.offer(key, figure, named.origin, steel.name)
        elif "ductile_steel" not in self.values:
            message = "Nothing says that the steel is ductile, so it was taken as brittle."
            self.findings.append(Finding("brittle-steel", message, cure="ductile_steel = true"))
        ductile = self.offer("ductile_steel", False, "standard")
        return self.get("fya") or steel.fya, self.get("futa") or steel.futa, ductile


def _rank(value: Value) -> int:
    """Puts an assumed value first, then the one of highest rank."""
    return ("assumed", "override", "model", "measured", "default", "standard").index(value.origin)
