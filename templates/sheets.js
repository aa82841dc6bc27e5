// Makes a sheet from the data in its pack. report/packs.py and report/sketch.py describe the data.

const PICTURES = { plan: drawPlan, section: drawSection, solid: drawSolid, diagram: drawDiagram, deflection: drawDeflection, profile: drawProfile };
// A length is written to four significant digits, but keeps all its whole units.
const LENGTH_FORMAT = new Intl.NumberFormat("en", {
  maximumSignificantDigits: 4,
  maximumFractionDigits: 0,
  roundingPriority: "morePrecision",
  roundingMode: "halfEven",
  useGrouping: false,
});

const escaped = (text) => text.replace(/[&<>"']/g, (sign) => `&#${sign.charCodeAt(0)};`);

const HEADER_BYTES = 16;
// The last five bits of a figure's code; see report/figure_table.py.
const FORMAT_BITS = 5;
const TRIMMED = 0b10000;
const WRITTEN = 0b11111;

// A pack from its bytes.
async function unpacked(buffer) {
  const [coordinateCount, width, figureCount] = new Uint32Array(buffer, 0, 3);
  const coordinates = new (width === 4 ? Int32Array : Float64Array)(buffer, HEADER_BYTES, coordinateCount);
  const codes = new Int32Array(buffer, HEADER_BYTES + coordinates.byteLength, figureCount);
  const rest = new Blob([buffer.slice(codes.byteOffset + codes.byteLength)]);
  const stream = rest.stream().pipeThrough(new DecompressionStream("deflate"));
  const [forms, shared, texts, starts, written, drawings] = await new Response(stream).json();
  return { forms, shared, texts, starts, codes, written, drawings: { ...drawings, coordinates } };
}

function figureText(pack, position) {
  const whole = pack.codes[position] >> FORMAT_BITS;
  const bits = pack.codes[position] & WRITTEN;
  if (bits === WRITTEN) return pack.written[whole];
  const decimals = bits % TRIMMED;
  const value = Number(`${whole}e-${decimals}`);
  return bits & TRIMMED ? `${value}` : value.toFixed(decimals);
}

// The HTML of one of a pack's sheets; see report/forms.py. Every text is escaped.
function fill(pack, position) {
  const html = (value, step) => {
    if (typeof value === "number") value = pack.shared[value];
    if (typeof value === "string") return escaped(value);
    return value.map((part) => filled(part, step)).join("");
  };
  const filled = ([form, firstFigure, ...values], step) =>
    pack.forms[form + step].replace(/<([?#+])(\d+)>/g, (_, kind, slot) => {
      if (kind === "#") return figureText(pack, pack.starts[position] + firstFigure + Number(slot));
      return html(values[slot], kind === "+" ? 1 : 0);
    });
  return filled(pack.texts[position], 0);
}

// One embedment's layout, with its points and all that it shares looked up.
function sketchOf(drawings, position) {
  const layout = drawings.layouts[position];
  const { coordinates, pointScale, unit } = drawings;
  const coordinateAt = (index) => coordinates[drawings.starts[position] + index] / pointScale;
  const pointAt = (index) => [coordinateAt(2 * index), coordinateAt(2 * index + 1)];
  const run = ([start, end] = [0, 0]) => Array.from({ length: end - start }, (_, index) => pointAt(start + index));
  const rings = (runs = []) => runs.map((each) => run(each));

  const points = run(layout.points);
  const shears = run(layout.shears);
  const [[originX, originY]] = run(layout.origin);
  const fromFace = ([x, y]) => turned([x - originX, y - originY], -layout.turn);
  const corners = run(layout.coneCorners);
  const boxes = corners.flatMap((low, index) => (index % 2 ? [] : [[...low, ...corners[index + 1]]]));
  const [through, [behind, ahead], [depth, thickness], [gap, plateThickness]] = run(layout.cut);
  const [ratios, governingCase, isCurved, steelRatios] = layout.diagram ?? [];
  return {
    show: (length, format = LENGTH_FORMAT) => `${format.format(length / unit.size)} ${unit.label}`,
    coneSpread: drawings.coneSpread,
    rowTolerance: drawings.rowTolerance,
    bounds: run(layout.bounds).flat(),
    points,
    anchors: points.map((point, index) => ({
      ...drawings.anchors[layout.anchors[index]],
      point,
      number: layout.seated[index] + 1,
      shear: shears[index] ?? [0, 0],
      isPulled: layout.pulled?.[index],
    })),
    missing: run(layout.missing),
    plate: rings(layout.plate),
    footprint: rings(layout.footprint),
    lugs: (layout.lugs ?? []).map(([outline, lugDepth]) => ({ outline: run(outline), depth: lugDepth })),
    concrete: drawings.outlines[layout.outline].map((ring) => ring.map(fromFace)),
    angle: layout.angle,
    neighbours: layout.neighbours.map(([mark, diameter, anchors]) => ({ mark, diameter, points: run(anchors) })),
    edges: rings(layout.edges).map(([anchor, onEdge, direction]) => ({ anchor, onEdge, direction })),
    cone: layout.coneRings ? rings(layout.coneRings) : unionOf(boxes),
    wedge: hull(run(layout.wedge)),
    // A plain slab has no rings, as the room behind and ahead gives its section.
    cut: { through, to: run(layout.cutTo)[0], behind, ahead, rings: layout.section && rings(layout.section) },
    bars: { plan: barsOf(layout.bars?.plan), section: barsOf(layout.bars?.section) },
    solid: solidOf(layout, drawings),
    flexure: layout.flexure && flexureOf(layout.flexure),
    depth,
    thickness,
    gap,
    plateThickness,
    ratios: run(ratios),
    governingCase,
    isCurved,
    steelRatios: run(steelRatios),
  };
}

function drawPictures(article, drawings, position) {
  if (!drawings.layouts[position]) return;
  const sketch = sketchOf(drawings, position);
  for (const figure of article.querySelectorAll("[data-picture]")) {
    figure.prepend(PICTURES[figure.dataset.picture](sketch));
  }
}
