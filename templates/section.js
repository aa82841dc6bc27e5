// The section of one embedment: its concrete, breakout cone, steel and depths.
// In the picture x runs along the cut and y is the height above the concrete face, both in mm.

// In depths of embedment. Showing more would make the anchors too small to see.
const MAX_SHOWN_THICKNESS = 3;
const SECTION_HEADROOM = 0.2;
// In mm: a plate or a head of unknown thickness is drawn this thick, so that it shows.
const MIN_PLATE_THICKNESS = 1;
const MIN_HEAD_THICKNESS = 2;
// In pixels. report/sketch.py cuts enough concrete to fill a picture of this shape.
const SECTION_SIZE = { width: 360, height: 300, margin: 26 };

// The cut goes through the anchor nearest to an edge, where x is 0; the others are projected.
function drawSection(sketch) {
  const { cut, depth, thickness, show } = sketch;
  const [ux, uy] = cut.to ? directionTo(cut.through, cut.to) : [1, 0];
  const xOf = ([x, y]) => (x - cut.through[0]) * ux + (y - cut.through[1]) * uy;
  const edgeDistance = cut.to ? distance(cut.through, cut.to) : 0;
  const anchors = sketch.anchors.map((anchor) => ({ ...anchor, x: xOf(anchor.point) }));
  const first = anchors.reduce((a, b) => (b.x < a.x ? b : a));
  const last = anchors.reduce((a, b) => (b.x > a.x ? b : a));
  const plateTop = Math.max(sketch.gap + sketch.plateThickness, 0);

  const left = first.x - sketch.coneSpread * depth;
  const right = Math.max(last.x + sketch.coneSpread * depth, edgeDistance);
  const bottom = -Math.min(thickness, MAX_SHOWN_THICKNESS * depth);
  const canvas = new Canvas("Section", [left, bottom, right, plateTop + SECTION_HEADROOM * depth], SECTION_SIZE);
  canvas.area("concrete", canvas.visible(cut.rings ?? [cornersOf([-cut.behind, -thickness, cut.ahead, 0])]));
  canvas.area("cone", [coneOutline(sketch, first, last)]);
  drawBars(canvas, sketch.bars.section);
  const steel = [
    ...plateAndLugOutlines(sketch, xOf),
    ...anchors.flatMap((anchor) => anchorOutlines(anchor, sketch.gap, plateTop)),
  ];
  // Like anchors behind one another are drawn once.
  canvas.area("steel", [...new Map(steel.map((ring) => [`${ring.flat().map(Math.round)}`, ring])).values()]);

  canvas.dimension([first.x, -first.hef], [first.x, 0], `hef ${show(first.hef)}`, 34);
  if (-bottom >= thickness) canvas.dimension([left, 0], [left, -thickness], "", -10);
  canvas.text("size", [left, bottom], `h ${show(thickness)}`, { right: 26, up: 14 });
  if (cut.to) canvas.dimension([0, 0], [edgeDistance, 0], show(edgeDistance), 14 + plateTop * canvas.scale);
  letterBars(canvas, sketch.bars.section);
  return canvas.svg;
}

// The breakout cone from the outer anchors, cut off where the concrete ends.
function coneOutline({ cut, coneSpread }, first, last) {
  const runLeft = clamp(cut.behind + first.x, 0, coneSpread * first.hef);
  const runRight = clamp(cut.ahead - last.x, 0, coneSpread * last.hef);
  return [
    [first.x - runLeft, 0],
    [first.x - runLeft, runLeft / coneSpread - first.hef],
    [first.x, -first.hef],
    [last.x, -last.hef],
    [last.x + runRight, runRight / coneSpread - last.hef],
    [last.x + runRight, 0],
  ];
}

// `gap` is the height of the plate's underside above the concrete face.
function plateAndLugOutlines({ plate, lugs, gap, plateThickness }, xOf) {
  const projected = (outline, height, y) => {
    const low = Math.min(...outline.map(xOf));
    const high = Math.max(...outline.map(xOf));
    return rectangle(high - low, height, [(low + high) / 2, y]);
  };
  const drawnThickness = Math.max(plateThickness, MIN_PLATE_THICKNESS);
  return [
    ...plate.slice(0, 1).map((outline) => projected(outline, drawnThickness, gap + plateThickness / 2)),
    ...lugs.map((lug) => projected(lug.outline, lug.depth + gap, (gap - lug.depth) / 2)),
  ];
}

// An anchor's shank, and its head or hook. A stud ends at the plate; a bolt goes through.
function anchorOutlines({ x, diameter, hef, tip, welded, headWidth, hookLength }, gap, plateTop) {
  const top = welded ? gap : plateTop + diameter;
  const shank = rectangle(diameter, top + tip, [x, (top - tip) / 2]);
  const height = Math.max(Math.min(tip - hef, diameter), MIN_HEAD_THICKNESS);
  const y = -hef - height / 2;
  if (headWidth) return [shank, rectangle(headWidth, height, [x, y])];
  if (hookLength) return [shank, rectangle(hookLength, height, [x - (hookLength + diameter) / 2, y])];
  return [shank];
}
