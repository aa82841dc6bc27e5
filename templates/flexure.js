// A flexible plate's deflection and contact, in plan and in section. report/plate_sketch.py describes
// the data. Points are in the site's coordinates, in mm.

// The shades from the least deflection to the greatest. They darken evenly, so they print in grey.
const SHADES = ["#f9fcff", "#e1edf8", "#c6def1", "#a7cbe8", "#86b6de", "#649fd2"];
// The letters that stand for deflections.
const OFF_PLATE = ".";
const LOWEST_LEVEL = "0".charCodeAt(0);
const LEVEL_STEPS = 63;
const DEFLECTION_FORMAT = new Intl.NumberFormat("en", { maximumSignificantDigits: 3, useGrouping: false });
// A deflection that is less than this share of the scale is written as 0.
const MIN_DEFLECTION_SHARE = 1e-3;
// A section is drawn through this many points.
const PROFILE_POINTS = 120;
// The rest are in pixels.
const DEFLECTION_SIZE = { width: 480, height: 300, margin: 22 };
const PROFILE_SIZE = { width: 480, height: 150, margin: 26 };
const HATCH_SPACING = 6;
const SCALE_ROOM = 150;
const SCALE_SIZE = [14, 150];
const GREATEST_RISE = 70;
const CONCRETE_DEPTH = 22;

// The mesh with its deflections in mm, by column and row, and the bounds that each node in contact stands for.
function flexureOf({ lines, kept, low, high, levels, contact, anchor, standsOff }) {
  const [xs, ys] = lines.map((values, axis) => kept[axis].map((index) => values[index]));
  const deflection = (letter) => (letter === OFF_PLATE ? NaN : low + ((letter.charCodeAt(0) - LOWEST_LEVEL) / LEVEL_STEPS) * (high - low));
  const halfway = (values, index) => ((values[index - 1] ?? values[index]) + (values[index] ?? values[index - 1])) / 2;
  const [allXs, allYs] = lines;
  const touching = allXs.flatMap((_, i) =>
    [...contact.slice(i * allYs.length, (i + 1) * allYs.length).matchAll(/1+/g)].map(({ 0: run, index: j }) =>
      [halfway(allXs, i), halfway(allYs, j), halfway(allXs, i + 1), halfway(allYs, j + run.length)]),
  );
  const deflections = xs.map((_, i) => ys.map((_, j) => deflection(levels[i * ys.length + j])));
  return { xs, ys, deflections, low, high, touching, anchor, standsOff };
}

// A cell's corners, anticlockwise, each with its deflection. One off the plate takes the others' mean.
function cellAt({ xs, ys, deflections }, i, j) {
  const corners = cornersOf([i, j, i + 1, j + 1]).map(([a, b]) => [xs[a], ys[b], deflections[a][b]]);
  const known = corners.map(([, , w]) => w).filter(Number.isFinite);
  const mean = known.reduce((sum, w) => sum + w, 0) / known.length;
  return corners.map(([x, y, w]) => [x, y, Number.isFinite(w) ? w : mean]);
}

function deflectionAt(flexure, [x, y]) {
  const before = (values, value) => clamp(values.findLastIndex((each) => each <= value), 0, values.length - 2);
  const [a, b, c, d] = cellAt(flexure, before(flexure.xs, x), before(flexure.ys, y));
  const u = (x - a[0]) / (c[0] - a[0]);
  const v = (y - a[1]) / (c[1] - a[1]);
  return (1 - v) * (a[2] + u * (b[2] - a[2])) + v * (d[2] + u * (c[2] - d[2]));
}

// The rings round all that deflects by at least a level. Whole cells in a column are joined.
function ringsAbove(columns, level) {
  const rings = [];
  for (const cells of columns) {
    let strip = null;
    for (const cell of cells) {
      if (!cell.every(([, , w]) => w >= level)) {
        strip = null;
        rings.push(ringWhere(cell, ([, , w]) => w - level));
      } else if (strip) strip.splice(2, 2, cell[2], cell[3]);
      else rings.push((strip = [...cell]));
    }
  }
  return rings.filter((ring) => ring.length);
}

function drawDeflection(sketch) {
  const { flexure, plate } = sketch;
  const { width, height, margin } = DEFLECTION_SIZE;
  const [x0, y0, x1, y1] = boundsOf(plate[0]);
  const scale = Math.min((width - SCALE_ROOM - 2 * margin) / (x1 - x0), (height - 2 * margin) / (y1 - y0));
  const canvas = new Canvas("Deflection of the plate", [x0, y0, x1 + SCALE_ROOM / scale, y1], DEFLECTION_SIZE);
  const columns = flexure.xs.slice(1).map((_, i) => flexure.ys.slice(1).map((_, j) => cellAt(flexure, i, j)));
  const levels = SHADES.map((_, band) => flexure.low + (band / SHADES.length) * (flexure.high - flexure.low));
  for (const [band, shade] of SHADES.entries()) {
    canvas.area("shade", band ? ringsAbove(columns, levels[band]) : plate)?.setAttribute("fill", shade);
  }
  canvas.path("hatch", flexure.touching.flatMap((bounds) => hatching(bounds, HATCH_SPACING / canvas.scale)));
  // The cells reach beyond an outline that is no rectangle.
  canvas.area("blank", [cornersOf([canvas.left, canvas.bottom, canvas.right, canvas.top]), ...plate]);
  canvas.area("outline", plate);
  canvas.area("attachment", sketch.footprint);
  const ends = profileCut(sketch);
  canvas.path("cut", [ends]);
  for (const [index, end] of ends.entries()) {
    canvas.text("axis", canvas.beyond(end, directionTo(ends[1 - index], end), 11), index ? "S′" : "S");
  }
  for (const { point, number, diameter } of sketch.anchors) {
    canvas.circle("fixing", point, diameter / 2);
    canvas.text("number", point, `${number}`, { right: -11 - (diameter * canvas.scale) / 4, up: 9 });
  }
  drawScale(canvas, sketch, [canvas.right - (SCALE_ROOM - 30) / canvas.scale, (y0 + y1) / 2]);
  drawAxes(canvas, sketch.angle, canvas.width - 70);
  return canvas.svg;
}

// Lines at 45 degrees within some bounds. They run on through the bounds next to them.
function hatching(bounds, spacing) {
  const [x0, y0, x1, y1] = bounds;
  const pieces = [];
  for (let line = Math.ceil((y0 - x1) / spacing); line * spacing < y1 - x0; line++) {
    pieces.push(...clippedSegment([x0, x0 + line * spacing], [x1, x1 + line * spacing], bounds));
  }
  return pieces;
}

// The shades, with the deflection at each end.
function drawScale(canvas, { flexure: { low, high }, show }, [x, y]) {
  const [width, height] = SCALE_SIZE.map((pixels) => pixels / canvas.scale);
  const bottom = y - height / 3;
  const bandAt = (band) => bottom + (band * height) / SHADES.length;
  for (const [band, shade] of SHADES.entries()) {
    canvas.area("band", [cornersOf([x, bandAt(band), x + width, bandAt(band + 1)])]).setAttribute("fill", shade);
  }
  const label = (value, band) => {
    const text = show(Math.abs(value) > MIN_DEFLECTION_SHARE * (high - low) ? value : 0, DEFLECTION_FORMAT);
    canvas.text("size", [x + width, bandAt(band)], text, { right: 6 + HALF_LETTER_WIDTH * text.length });
  };
  label(high, SHADES.length);
  label((low + high) / 2, SHADES.length / 2);
  label(low, 0);
  canvas.text("axis", [x, bottom + height], high > 0 ? "greatest lift" : "no lift", { right: 36, up: 16 });
}

// The line right across the plate, left to right, through the attachment's middle and the anchor with most tension.
function profileCut({ flexure, footprint, plate, points }) {
  const bounds = boundsOf(plate[0]);
  const [x0, y0, x1, y1] = footprint.length ? boundsOf(footprint.flat()) : bounds;
  const middle = [(x0 + x1) / 2, (y0 + y1) / 2];
  const anchor = points[flexure.anchor];
  const [ux, uy] = distance(middle, anchor) > 1 ? directionTo(middle, anchor) : [1, 0];
  const diagonal = [bounds.slice(0, 2), bounds.slice(2)];
  const far = (reach) => [anchor[0] + reach * ux, anchor[1] + reach * uy];
  return clippedSegment(far(-distance(...diagonal)), far(distance(...diagonal)), bounds)[0]?.sort((a, b) => a[0] - b[0]) ?? diagonal;
}

// The plate along the cut, with its deflection magnified, over the concrete.
function drawProfile(sketch) {
  const { flexure, plate } = sketch;
  const ends = profileCut(sketch);
  const length = distance(...ends);
  const pixel = length / (PROFILE_SIZE.width - 2 * PROFILE_SIZE.margin);
  const [low, high] = [Math.min(flexure.low, 0), Math.max(flexure.high, 0)];
  const gain = high > low ? (GREATEST_RISE * pixel) / (high - low) : 1;
  const floor = low * gain - CONCRETE_DEPTH * pixel;
  const canvas = new Canvas("Deflected section", [0, floor, length, high * gain], PROFILE_SIZE);
  if (flexure.standsOff) canvas.path("cut", [[[0, 0], [length, 0]]]);
  else canvas.area("concrete", canvas.visible([cornersOf([-length, canvas.bottom - length, 2 * length, 0])]));

  const samples = Array.from({ length: PROFILE_POINTS }, (_, index) => {
    const share = (index + 0.5) / PROFILE_POINTS;
    const point = between(...ends, share);
    return { point, drawn: [share * length, deflectionAt(flexure, point) * gain] };
  });
  const where = (test) => runsOf(samples, ({ point, drawn }) => isInside(point, plate) && Number.isFinite(drawn[1]) && test(point));
  const touches = ([x, y]) => flexure.touching.some(([x0, y0, x1, y1]) => x0 <= x && x <= x1 && y0 <= y && y <= y1);
  const ticks = where(touches).flat().map(({ drawn }) => [drawn, canvas.beyond(drawn, [0, -1], 10)]);
  canvas.path("hatch", ticks);
  for (const { point, number, diameter } of sketch.anchors) {
    if (Math.abs(leftOf(...ends, point)) > length * diameter) continue;
    const top = [distance(ends[0], point), deflectionAt(flexure, point) * gain || 0];
    canvas.path("spring", [[[top[0], floor], top]]);
    canvas.text("number", top, `${number}`, { up: 12 });
  }
  canvas.path("profile", where(() => true).map((run) => run.map(({ drawn }) => drawn)));
  canvas.text("axis", [0, floor], "S", { right: -12 });
  canvas.text("axis", [length, floor], "S′", { right: 12 });
  return canvas.svg;
}

// The unbroken runs of those items that pass a test.
function runsOf(items, test) {
  const runs = [[]];
  for (const item of items) {
    if (test(item)) runs.at(-1).push(item);
    else runs.push([]);
  }
  return runs.filter((run) => run.length);
}
