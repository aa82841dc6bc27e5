"""The published examples, typed in and as IFC models, against their figures and conclusions."""

import pytest

from sample_models.builder import Builder
from sample_models.embeds import STYLES, Design, embed
from tests.helpers import ROOT, block, design, mm, near, only
from tests.validation import depth_tables, page
from tests.validation import published as p
from tests.validation.verdicts import CONCLUSIONS


@pytest.mark.parametrize("figure", p.FIGURES, ids=lambda f: f"{f.example} {f.name}")
def test_each_published_figure_is_reproduced(figure):
    assert figure.compute() == near(figure.target, figure.tolerance)


@pytest.mark.parametrize(
    ("audit", "status", "tension", "shear"),
    [
        (p.a1, "pass", True, None),
        (p.a2, "pass", None, True),
        (p.a3, "pass", True, True),
        (p.a4_in_its_corner, "fail", False, False),
        (p.b1a, "pass", True, None),
        (p.b1b, "pass", True, None),
        (p.b1b_shallow, "fail", False, None),
        (p.b1c, "pass", True, None),
        (p.b2a, "fail", False, True),
        # The print takes friction off the load; D.6.1.4 adds it to the steel alone, and 1.24 > 1.2.
        (p.b2b, "fail", True, True),
        (p.b3, "fail", True, False),
        (p.b4b, "fail", False, None),
    ],
)
def test_each_published_example_has_its_status_and_ductility(audit, status, tension, shear):
    assert (audit()["status"], audit()["ductile"]) == (status, {"tension": tension, "shear": shear})


def test_b3_fails_only_because_the_penalty_enters_the_interaction():
    assert [check["id"] for check in p.b3()["checks"] if not check["ok"]] == [
        "interaction",
        "ductility.shear",
    ]


A4 = design(
    diameter=1.125,
    hef=17.75,
    plate=(6, 6, 0.375),
    end="heavy-hex",
    steel="F1554 Gr 105",
    washer=mm(2.25, 0.375),
)
PAIR = Design(((0.0, 0.0), mm(9, 0)), *mm(0.75, 5.5), None, "heavy-hex", "F1554 Gr 36")
FAR = 2000
# The design, the concrete's x, y and thickness, N and Vx and Vy, and the exact figures.
MODELS = {
    "A1": (
        design(hef=4.688),
        (-FAR, 12),
        (-FAR, 12),
        18,
        "8,0,0",
        [(p.NSA, 12.76), (p.NCB, 15.42), (p.NPN, 18.85), (p.ratio, 0.784)],
    ),
    "A2": (
        design(hef=3.06),
        (-FAR, 10),
        (-FAR, 18),
        18,
        "0,6,0",
        [(p.VCB, 16.25), (p.VCP, 16.25), (p.ratio, 0.627)],
    ),
    "A3": (
        design(diameter=0.625, hef=6.63),
        (-FAR, 12),
        (-FAR, 20),
        18,
        "8,6,0",
        [
            (p.NSA, 19.94),
            (p.NCB, 25.91),
            (p.NPN, 29.45),
            (p.VCB, 25.20),
            (p.VCP, 51.83),
            (p.SUM, 0.903),
        ],
    ),
    "A4 tension": (
        A4,
        (-FAR, FAR),
        (-FAR, FAR),
        36,
        "40,20,0",
        [(p.NSA, 95.41), (p.NCB, 113.5), (p.NPN, 130.2), (p.VSA, 57.25)],
    ),
    "A4 shear": (A4, (-FAR, 24), (-FAR, FAR), 36, "0,20,0", [(p.VCB, 83.68)]),
    "A4 corner": (A4, (-FAR, 24), (-FAR, 24), 36, "40,20,0", [(p.NCB, 107.2), (p.VCB, 62.76)]),
    "B1(a)": (
        design(2, 2, 15, hef=4.81),
        (-FAR, 22.5),
        (-FAR, 22.5),
        18,
        "28,0,0",
        [(p.NCB, 64.05 / 4), (p.NPN, 75.40 / 4)],
    ),
    "B1(b)": (design(2, 2, hef=9.06), (-FAR, 18), (-FAR, 18), 18, "28,0,0", [(p.NCB, 61.69)]),
    "B1(b) shallow": (design(2, 2, hef=8), (-FAR, 18), (-FAR, 18), 18, "28,0,0", [(p.NCB, 53.67)]),
    "B4(a)": (
        design(2, 2, hef=5),
        (-FAR, 13),
        (-FAR, 13),
        7.5,
        "18,0,0",
        [(p.of("detail.spacing", "s_required"), 2), (p.of("detail.edge", "c_cover"), 1.5)],
    ),
    "B4(b)": (
        design(2, 2, diameter=0.375, hef=5.06),
        (-FAR, 13),
        (-FAR, 13),
        7.5,
        "18,0,0",
        [(p.NCB, 33.63), (p.NPN, 42.41 / 4)],
    ),
    "RD.5.2.3": (
        PAIR,
        (-5, FAR),
        (-4, 6),
        18,
        "5,0,0",
        [(p.of("tension.breakout", "h_ef"), 4), (p.of("tension.breakout", "A_Nc"), 200)],
    ),
    "RD.6.2.4": (
        PAIR,
        (-5, 16),
        (-FAR, 12),
        8,
        "0,0,5",
        [(p.of("shear.breakout", "c_a1"), 5.333), (p.of("shear.breakout", "A_Vc"), 168)],
    ),
}


@pytest.mark.parametrize("style", STYLES)
@pytest.mark.parametrize("name", MODELS)
def test_a_published_example_gives_its_figures_as_an_ifc_model(name, style):
    embedment, x, y, thickness, loads, expected = MODELS[name]
    b = Builder()
    block(b, x, y, (-thickness, 0))
    embed(b, "E", embedment, style=style)
    defaults = {
        "load_factors": "appendix-c",
        "deep_equation": name == "A4 corner",
        "steel": embedment.steel if style == "sds2" else None,
    }
    result = only(b, project={"defaults": defaults}, table=f"E,LC1,{loads},0,0,0\n")
    assert [read(result) for read, _ in expected] == [near(value) for _, value in expected]
    assert "assumed-value" not in result.codes


@pytest.mark.parametrize(("table", "fc"), depth_tables.DEPTHS)
def test_depths_for_ductility_agree_with_the_published_tables(table, fc):
    assert max(map(abs, depth_tables.errors(table, fc))) <= 0.1


def test_every_difference_from_print_is_explained():
    assert [each.example for each in CONCLUSIONS if not (each.agrees or each.why)] == []
    missed = [each for each in p.FIGURES if each.printed is not None and not each.meets_print]
    assert [(each.example, each.name) for each in missed if not each.remark] == []


def test_the_readme_counts_what_is_met():
    readme = " ".join((ROOT / "README.md").read_text(encoding="utf-8").split())
    assert page.figures_met() in readme
    assert page.verdicts_met() in readme


def test_the_validation_page_is_current():
    assert page.PATH.read_text(encoding="utf-8") == page.text(), (
        "run: python -m tests.validation.page"
    )
