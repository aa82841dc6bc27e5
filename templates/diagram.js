// The diagram of an embedment's load cases against its limit for tension with shear.

// Pairs of shear ratio and tension ratio, by the two rules of D.7 and its commentary.
const TRILINEAR_LIMIT = [[0, 1], [0.2, 1], [1, 0.2], [1, 0]];
const CURVED_LIMIT = Array.from({ length: 21 }, (_, i) => [i / 20, (1 - (i / 20) ** (5 / 3)) ** 0.6]);
// Where the steel has a rule of its own (ACI 318-25 17.8.4), the curve above is the concrete's.
const STEEL_LIMIT = Array.from({ length: 21 }, (_, i) => [Math.sin((i * Math.PI) / 40), Math.cos((i * Math.PI) / 40)]);
const TICKS = [0.2, 1];
// The axes reach a little past the greatest ratio, but not so far that the limit gets too small.
const AXIS_HEADROOM = 1.05;
const MIN_AXIS_RATIO = 1.15;
const MAX_AXIS_RATIO = 3;
// In pixels.
const DIAGRAM_SIZE = { width: 220, height: 220, margin: 28 };
const RING_RADIUS = 6;

// A dot for each load case; those beyond the picture sit on its rim.
function drawDiagram({ ratios, governingCase, isCurved, steelRatios }) {
  const greatest = [...ratios, ...steelRatios].reduce((most, pair) => Math.max(most, ...pair), 0);
  const end = clamp(AXIS_HEADROOM * greatest, MIN_AXIS_RATIO, MAX_AXIS_RATIO);
  const place = (pair) => pair.map((ratio) => Math.min(ratio, end));
  const canvas = new Canvas("Tension and shear in each load case", [0, 0, end, end], DIAGRAM_SIZE);
  canvas.area("safe", [[[0, 0], ...(isCurved ? CURVED_LIMIT : TRILINEAR_LIMIT)]]);
  canvas.path("axes", [[[0, end], [0, 0], [end, 0]]]);
  for (const tick of TICKS) {
    canvas.text("size", [tick, 0], `${tick}`, { up: -9 });
    canvas.text("size", [0, tick], `${tick}`, { right: -12 });
  }
  canvas.text("axis", [end / 2, 0], "shear / capacity", { up: -21 });
  canvas.text("axis", [0, end], "tension / capacity", { right: 30, up: 12 });
  canvas.dots("case", ratios.map(place));
  canvas.circle("worst", place(ratios[governingCase]), RING_RADIUS / canvas.scale);
  if (steelRatios.length) {
    canvas.path("steel-limit", [STEEL_LIMIT]);
    canvas.dots("steel-case", steelRatios.map(place));
    canvas.circle("worst", place(steelRatios[governingCase]), RING_RADIUS / canvas.scale);
    canvas.text("axis", [end, end], "concrete: black", { right: -30, up: 12 });
    canvas.text("axis", [end, end], "steel: blue", { right: -30 });
  }
  return canvas.svg;
}
