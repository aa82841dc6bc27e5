// The plan of one embedment: its concrete, breakout areas, steel, dimensions and forces.
// Points are in the site's coordinates, in mm. Offsets of text and lengths of arrows are in pixels.

// The edges' directions must add up to more than this along an axis to favour that side.
const MIN_EDGE_BIAS = 0.1;
// With more rows than this, only the overall spacing is dimensioned.
const MAX_DIMENSIONED_ROWS = 6;
// A shear that is less than this share of the greatest gets no arrow.
const MIN_SHEAR_SHARE = 1e-3;
// The rest are in pixels. report/sketch.py gives the neighbours that a picture of this shape shows.
const PLAN_SIZE = { width: 360, height: 300, margin: 30 };
// A number of two digits is left out where it would run into another text.
const ALWAYS_NUMBERED = 9;
// The room that the figure of a spacing needs, along x and along y.
const MIN_SPACING = [40, 12];
const AXES_INSET = 26;
const SHORTEST_SHEAR_ARROW = 8;
const SHEAR_ARROW_RANGE = 20;

function drawPlan(sketch) {
  const canvas = new Canvas("Plan", sketch.bounds, PLAN_SIZE);
  const concrete = canvas.visible(sketch.concrete);
  canvas.area("concrete", concrete);
  canvas.area("cone", sketch.cone);
  canvas.area("wedge", clipped(concrete, sketch.wedge));
  canvas.area("plate", sketch.plate);
  canvas.area("steel", sketch.footprint);
  canvas.area("lug", sketch.lugs.map((lug) => lug.outline));
  drawBars(canvas, sketch.bars.plan);
  for (const neighbour of sketch.neighbours) drawNeighbour(canvas, neighbour);
  for (const edge of sketch.edges) drawEdgeDistance(canvas, sketch, edge);
  drawSpacings(canvas, sketch);
  drawAnchors(canvas, sketch.anchors);
  for (const point of sketch.missing) canvas.text("force", point, "✕");
  drawAxes(canvas, sketch.angle);
  letterBars(canvas, sketch.bars.plan);
  return canvas.svg;
}

// A neighbour's anchors that are in the picture, with its mark below them.
function drawNeighbour(canvas, { mark, diameter, points }) {
  const visible = points.filter((point) => canvas.shows(point));
  if (!visible.length) return;
  for (const point of visible) canvas.circle("other", point, diameter / 2);
  const middle = visible.reduce((sum, [x]) => sum + x, 0) / visible.length;
  canvas.text("other", [middle, boundsOf(visible)[1]], mark, { up: -14 });
}

// A dimension line, or an arrow towards an edge that is outside the picture.
function drawEdgeDistance(canvas, sketch, { anchor, onEdge }) {
  const label = sketch.show(distance(anchor, onEdge));
  if (canvas.shows(onEdge)) return canvas.dimension(anchor, onEdge, label, -26);
  const [x, y] = directionTo(anchor, onEdge);
  const tip = canvas.arrow("dim", anchor, [x, y], 100);
  canvas.text("size", tip, `${label} to the edge`, { right: 30 * x, up: 10 * y + 9 * Math.abs(x) });
}

// Dimensions the rows along x and along y, on the sides away from the edges' dimensions.
function drawSpacings(canvas, sketch) {
  const bounds = boundsOf([...sketch.points, ...(sketch.plate[0] ?? [])]);
  const awayFromEdges = (axis) => {
    const bias = sketch.edges.reduce((sum, edge) => sum + edge.direction[axis], 0);
    return bias > MIN_EDGE_BIAS ? [bounds[axis], -14] : [bounds[axis + 2], 14];
  };
  const [y, above] = awayFromEdges(1);
  for (const [start, end] of spacings(canvas, sketch, 0)) {
    canvas.dimension([start, y], [end, y], sketch.show(end - start), above);
  }
  const [x, beside] = awayFromEdges(0);
  for (const [start, end] of spacings(canvas, sketch, 1)) {
    canvas.dimension([x, end], [x, start], sketch.show(end - start), beside);
  }
}

// The coordinates of each pair of adjacent rows, or of the outer two if they are crowded.
function spacings(canvas, sketch, axis) {
  const values = sketch.points.map((point) => point[axis]);
  const lowest = [];
  for (const value of [...values].sort(ascending)) {
    if (!lowest.length || value - lowest.at(-1) > sketch.rowTolerance) lowest.push(value);
  }
  // A row is measured at its first anchor.
  const rows = lowest.map((low) => values.find((value) => value >= low && value - low <= sketch.rowTolerance));
  const pairs = rows.slice(1).map((end, index) => [rows[index], end]);
  const isTight = pairs.some(([start, end]) => (end - start) * canvas.scale < MIN_SPACING[axis]);
  return isTight || rows.length > MAX_DIMENSIONED_ROWS ? [[rows[0], rows.at(-1)]] : pairs;
}

// Each seated anchor with its number, and its forces in the governing load case.
function drawAnchors(canvas, anchors) {
  const greatest = Math.max(...anchors.map(({ shear }) => Math.hypot(...shear)));
  for (const { point, number, diameter, shear, isPulled } of anchors) {
    const size = Math.hypot(...shear);
    if (size > MIN_SHEAR_SHARE * greatest) {
      const length = SHORTEST_SHEAR_ARROW + (SHEAR_ARROW_RANGE * size) / greatest;
      canvas.arrow("force", point, directionTo([0, 0], shear), length);
    }
    canvas.circle(isPulled ? "pulled" : "anchor", point, diameter / 2);
    const label = [point, `${number}`, { right: -9, up: 9 }];
    if (number <= ALWAYS_NUMBERED || canvas.hasRoom(...label)) canvas.text("number", ...label);
  }
}

// The local axes of the loads, at the bottom and some pixels from the left.
function drawAxes(canvas, angle, left = AXES_INSET) {
  const origin = [canvas.left + left / canvas.scale, canvas.bottom + AXES_INSET / canvas.scale];
  for (const [name, direction] of [["x", [1, 0]], ["y", [0, 1]]]) {
    const [x, y] = turned(direction, -angle);
    const tip = canvas.arrow("axes", origin, [x, y], 28);
    canvas.text("axis", tip, name, { right: 7 * x, up: 7 * y });
  }
}
