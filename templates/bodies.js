// The bodies of an embedment's 3D view, built from its sketch. solid.js shows them.
// Points are [x, y, z] in the site's coordinates, in mm; z is the height above the concrete face.
// A body is a list of parts, each with a style of solid.js and one of `rings`, `line` and `label`.

// In depths of embedment: the concrete shown beyond the plan's bounds, the deepest that is shown
// for the sake of a shear breakout, and how far bars are shown above the face.
const CONCRETE_MARGIN = 0.25;
const MAX_SHOWN_BREAKOUT = 4;
const BAR_HEADROOM = 0.6;
// The attachment's stub, as a share of its width.
const STUB_HEIGHT = 0.6;
// In anchor diameters.
const NUT = { radius: 0.9, height: 0.8 };
const TENSION_ARROW = { gap: 0.6, shaft: 2.2, head: 1.6, shaftRadius: 0.18, headRadius: 0.65 };
const ROUND_SIDES = 12;
const BAR_SIDES = 6;
// In diameters: the stripes of a bar that clashes.
const STRIPE_PITCH = 3;
// With more anchors than this, their numbers would hide them.
const MAX_NUMBERED_ANCHORS = 12;
// In mm. Points that are nearer are in one place.
const SAME_PLACE = 0.01;
// Sides whose directions have a greater cosine are facets of one curved face.
const SMOOTH_TURN = 0.9;

const atHeight = (ring, z) => ring.map(([x, y]) => [x, y, z]);
const ringSides = (ring) => ring.map((point, index) => [ring.at(index - 1), point]);
const wallOf = ([a, b], low, high) => [...atHeight([a, b], low), ...atHeight([b, a], high)];
const face = (style, rings) => (rings.length && rings[0].length > 2 ? [{ style, rings }] : []);
const stroke = (style, line) => ({ style, line });

// What a layout has for the 3D view alone; see report/solid_sketch.py.
function solidOf(layout, drawings) {
  const [xAxis, normal] = drawings.orientations[layout.axes];
  return {
    axes: [xAxis, cross(normal, xAxis), normal],
    conePulled: layout.conePulled ?? layout.pulled,
    shearDepth: layout.wedgeDepth ?? 0,
    bars: barsOf(layout.bars?.solid, 3),
  };
}

// The sides that bound some rings. Clipping leaves others, where an opening meets the clip.
function boundaryOf(rings) {
  const corners = rings.flat();
  const pieces = rings.flatMap(ringSides).flatMap(([a, b]) => {
    const length = distance(a, b);
    const isOn = (point) => Math.abs(leftOf(a, b, point)) < SAME_PLACE * length && distance(a, point) + distance(point, b) < length + SAME_PLACE;
    const stops = corners.filter(isOn).sort((p, q) => distance(a, p) - distance(a, q));
    return stops.slice(1).map((stop, index) => [stops[index], stop]);
  });
  return pieces.filter(([a, b]) => {
    if (distance(a, b) < SAME_PLACE) return false;
    const [ux, uy] = directionTo(a, b);
    const [x, y] = between(a, b, 0.5);
    const [left, right] = [SAME_PLACE, -SAME_PLACE].map((aside) => isInside([x - aside * uy, y + aside * ux], rings));
    return left !== right;
  });
}

// The ends of a side at which the boundary has a corner, and does not run smoothly on.
function sharpEnds(side, sides) {
  const [ux, uy] = directionTo(...side);
  const runsOn = (end, other) => {
    if (other === side || other.every((point) => distance(point, end) > SAME_PLACE)) return false;
    const [x, y] = directionTo(...other);
    return Math.abs(x * ux + y * uy) > SMOOTH_TURN;
  };
  return side.filter((end) => !sides.some((other) => runsOn(end, other)));
}

// An opaque prism between two heights.
function prism(style, rings, low, high) {
  const sides = boundaryOf(rings);
  return [
    ...[low, high].flatMap((z) => face(style, rings.map((ring) => atHeight(ring, z)))),
    ...sides.flatMap((side) => face(style, [wallOf(side, low, high)])),
    ...sides.flatMap((side) => [low, high].map((z) => stroke(style, atHeight(side, z)))),
  ];
}

// A round bar between two points, which may taper.
function rod(style, start, end, radius, { endRadius = radius, sides = ROUND_SIDES } = {}) {
  const axis = unit(stepped(end, start, -1));
  const u = unit(cross(axis, Math.abs(axis[2]) < 0.5 ? [0, 0, 1] : [1, 0, 0]));
  const v = cross(axis, u);
  const circle = (centre, size) =>
    Array.from({ length: sides }, (_, index) => {
      const [x, y] = turned([size, 0], (2 * Math.PI * index) / sides);
      return stepped(stepped(centre, u, x), v, y);
    });
  const [first, last] = [circle(start, radius), circle(end, endRadius)];
  const facets = first.map((point, index) => [first.at(index - 1), point, last[index], last.at(index - 1)]);
  return [first, last, ...facets].map((ring) => ({ style, rings: [ring] }));
}

// The block of concrete that is shown: its bounds in plan, its outline within them, and its bottom.
function blockOf(sketch) {
  const { depth, thickness, solid } = sketch;
  const bounds = boundsOf(cornersOf(sketch.bounds), CONCRETE_MARGIN * depth);
  const forShear = Math.min(solid.shearDepth + CONCRETE_MARGIN * depth, MAX_SHOWN_BREAKOUT * depth);
  const bottom = -Math.min(thickness, Math.max(MAX_SHOWN_THICKNESS * depth, forShear));
  return { bounds, rings: clipped(sketch.concrete, cornersOf(bounds)), bottom };
}

// Whether some points all lie on one side of the block's bounds.
const isOnBounds = (points, bounds) => bounds.some((limit, index) => points.every((point) => Math.abs(point[index % 2] - limit) < SAME_PLACE));

// The concrete. Where the block's bounds cut it, the face is no free face.
function concreteBody({ thickness }, { bounds, rings, bottom }) {
  const sides = boundaryOf(rings);
  const isCut = (side) => isOnBounds(side, bounds);
  const underside = -bottom < thickness ? "cut" : "free";
  const wall = (side) => {
    const style = isCut(side) ? "cut" : "free";
    const upright = (end) => {
      const isOnCut = sides.some((other) => isCut(other) && other.some((point) => distance(point, end) < SAME_PLACE));
      return stroke(isOnCut ? "cut" : "free", [[...end, 0], [...end, bottom]]);
    };
    return [
      ...face(style, [wallOf(side, bottom, 0)]),
      stroke(style, atHeight(side, 0)),
      stroke(style === "cut" ? style : underside, atHeight(side, bottom)),
      ...sharpEnds(side, sides).map(upright),
    ];
  };
  const level = (style, z) => face(style, rings.map((ring) => atHeight(ring, z)));
  return [...level("free", 0), ...level(underside, bottom), ...sides.flatMap(wall)];
}

// A breakout body under some rings in plan. Each of `slopes` gives the depth of a plane at a
// point, and the body reaches down to the shallowest.
function breakoutBody(style, rings, slopes) {
  const depthAt = (point) => Math.max(Math.min(...slopes.map((slope) => slope(point))), 0);
  const lowered = (point) => [point[0], point[1], -depthAt(point)];
  const facets = slopes.flatMap((slope) => {
    const within = (ring, other) => (other === slope ? ring : ringWhere(ring, (point) => other(point) - slope(point)));
    const own = rings.map((ring) => slopes.reduce(within, ringWhere(ring, slope))).filter(hasWidth);
    return [...face(style, own.map((ring) => ring.map(lowered))), ...boundaryOf(own).map((side) => stroke(style, side.map(lowered)))];
  });
  const sides = boundaryOf(rings);
  const walls = sides.flatMap((side) => {
    const above = (ring, slope) => ringWhere(ring, (point) => point[2] + slope(point));
    const deepest = Math.max(...side.map(slopes[0]));
    return [
      ...face(style, [slopes.reduce(above, wallOf(side, -deepest, 0))]),
      stroke(style, atHeight(side, 0)),
      ...sharpEnds(side, sides).map((end) => stroke(style, [[...end, 0], lowered(end)])),
    ];
  });
  return [...facets, ...walls];
}

// The truncated pyramid from the heads of the anchors that break out to their projected area.
function tensionBody({ cone, anchors, solid }) {
  const within = anchors.filter((anchor) => isInside(anchor.point, cone));
  if (!within.length) return [];
  // With no tension, the strength is that of them all.
  const pulled = within.filter((anchor) => solid.conePulled?.[anchors.indexOf(anchor)]);
  const members = pulled.length ? pulled : within;
  const heads = members.map((anchor) => anchor.point);
  const hef = Math.max(...members.map((anchor) => anchor.hef));
  // This is 1.5 hef, or less where the code reduces hef in a narrow member.
  const inner = boundsOf(heads);
  const reach = Math.max(...boundsOf(cone.flat()).map((limit, index) => Math.abs(limit - inner[index])));
  const outwards = [[1, 0], [0, 1], [-1, 0], [0, -1]];
  for (const side of ringSides(hull(heads))) {
    const [x, y] = directionTo(...side);
    if (Math.abs(x * y) > SAME_PLACE) outwards.push([y, -x]);
  }
  const slopes = outwards.map(([ux, uy]) => {
    const out = ([x, y]) => x * ux + y * uy;
    const start = Math.max(...heads.map(out));
    return (point) => hef * (1 - (out(point) - start) / (reach * (Math.abs(ux) + Math.abs(uy))));
  });
  return breakoutBody("tension", cone, [() => hef, ...slopes]);
}

// The half-pyramid from the anchors, at the face, to the projected area on the edge. Where it
// runs on beyond the block, it is left open and its lines are dashed.
function shearBody({ wedge, edges, coneSpread, solid }, { bounds, rings, bottom }) {
  if (wedge.length < 3) return [];
  const [ux, uy] = edges[0].direction;
  const ahead = ([x, y]) => x * ux + y * uy;
  const start = Math.min(...wedge.map(ahead));
  const depth = Math.min(solid.shearDepth, -bottom);
  const parts = breakoutBody("shear", clipped(rings, wedge), [() => depth, (point) => coneSpread * (ahead(point) - start)]);
  // The depth comes in whole mm.
  const isTooDeep = solid.shearDepth > depth + 1;
  const isCut = (points) => isOnBounds(points, bounds) || (isTooDeep && points.every((point) => point[2] < bottom + SAME_PLACE));
  return parts.flatMap((part) => {
    if (!isCut(part.line ?? part.rings.flat())) return [part];
    return part.line ? [stroke("shearCut", part.line)] : [];
  });
}

const plateTopOf = ({ gap, plateThickness }) => gap + Math.max(plateThickness, MIN_PLATE_THICKNESS);

// The plate at its stand-off, with its lugs and a stub of its attachment.
function plateBody(sketch) {
  const { plate, footprint, lugs, gap } = sketch;
  const top = plateTopOf(sketch);
  const [x0, y0, x1, y1] = boundsOf(footprint.flat());
  return [
    ...prism("plate", plate, gap, top),
    ...prism("attachment", footprint, top, top + STUB_HEIGHT * Math.max(x1 - x0, y1 - y0)),
    ...lugs.flatMap((lug) => prism("lug", [lug.outline], -lug.depth, gap)),
  ];
}

// An anchor's shank, its head or hook, its nut, and an arrow if it is in tension.
function anchorBody(sketch, { point, number, diameter, hef, tip, welded, headWidth, hookLength, isPulled }) {
  const style = isPulled ? "pulled" : "anchor";
  const at = (z) => [...point, z];
  const seat = Math.max(plateTopOf(sketch), welded ? -Infinity : 0);
  const top = welded ? sketch.gap : seat + 1.5 * diameter;
  const parts = rod(style, at(-tip), at(top), diameter / 2);
  if (headWidth) {
    const height = Math.max(Math.min(tip - hef, diameter), MIN_HEAD_THICKNESS);
    parts.push(...rod(style, at(-hef - height), at(-hef), headWidth / 2));
  } else if (hookLength) {
    // The way that a hook points is not measured. It is drawn towards the middle.
    const [bend, way] = [at(-hef - diameter / 2), [point[0] > 0 ? -1 : 1, 0, 0]];
    parts.push(...rod(style, stepped(bend, way, -diameter / 2), stepped(bend, way, hookLength + diameter / 2), diameter / 2));
  }
  if (!welded && sketch.plate.length) {
    parts.push(...rod(style, at(seat), at(seat + NUT.height * diameter), NUT.radius * diameter, { sides: 6 }));
  }
  if (isPulled) parts.push(...tensionArrow(at(Math.max(top, seat)), diameter));
  if (sketch.anchors.length <= MAX_NUMBERED_ANCHORS) {
    parts.push({ style, label: `${number}`, point: at(-tip), size: Math.max(headWidth, 2 * diameter) });
  }
  return parts;
}

function tensionArrow(start, diameter) {
  const { gap, shaft, head, shaftRadius, headRadius } = TENSION_ARROW;
  const up = (length) => stepped(start, [0, 0, diameter], length);
  return [
    ...rod("pulled", up(gap), up(gap + shaft), shaftRadius * diameter),
    ...rod("pulled", up(gap + shaft), up(gap + shaft + head), headRadius * diameter, { endRadius: 0 }),
  ];
}

// The part of a segment within the block or just above it, as a list of one segment or none.
function segmentInBlock(segment, { bounds: [x0, y0, x1, y1], bottom }, top) {
  const limits = [[x0, x1], [y0, y1], [bottom, top]];
  const measures = limits.flatMap(([low, high], axis) => [(point) => point[axis] - low, (point) => high - point[axis]]);
  let ends = segment;
  for (const measure of measures) {
    const [from, to] = ends.map(measure);
    if (from < 0 && to < 0) return [];
    const crossing = stepped(ends[0], stepped(ends[1], ends[0], -1), from / (from - to));
    ends = [from < 0 ? crossing : ends[0], to < 0 ? crossing : ends[1]];
  }
  return [ends];
}

// A bar to its diameter, or to half of it if it was not weighed. One that clashes is striped.
function barBody({ style, diameter, points }, block, top) {
  const segments = points.slice(1).flatMap((end, index) => segmentInBlock([points[index], end], block, top));
  const radius = diameter / (style === "faint" ? 4 : 2);
  return segments.flatMap(([start, end]) => {
    const run = stepped(end, start, -1);
    const count = style === "clashes" ? Math.ceil(Math.hypot(...run) / (STRIPE_PITCH * diameter)) : 1;
    const piece = (name, from, to) => rod(name, stepped(start, run, from / count), stepped(start, run, to / count), radius, { sides: BAR_SIDES });
    if (style !== "clashes") return piece(style, 0, 1);
    return Array.from({ length: count }, (_, index) => [...piece(style, index, index + 0.7), ...piece("stripe", index + 0.7, index + 1)]).flat();
  });
}

// By layer, the parts of all the bodies.
function bodiesOf(sketch) {
  const block = blockOf(sketch);
  const missing = sketch.missing.map((point) => ({ style: "pulled", label: "✕", point: [...point, 0], size: Infinity }));
  return {
    concrete: concreteBody(sketch, block),
    plate: plateBody(sketch),
    anchors: [...sketch.anchors.flatMap((anchor) => anchorBody(sketch, anchor)), ...missing],
    bars: sketch.solid.bars.flatMap((bar) => barBody(bar, block, BAR_HEADROOM * sketch.depth)),
    tension: tensionBody(sketch),
    shear: shearBody(sketch, block),
  };
}
