// Plane geometry for the sketches. A point is [x, y], and bounds are [x0, y0, x1, y1].

const distance = (a, b) => Math.hypot(b[0] - a[0], b[1] - a[1]);
const directionTo = (a, b) => [(b[0] - a[0]) / distance(a, b), (b[1] - a[1]) / distance(a, b)];
const clamp = (value, low, high) => Math.min(Math.max(value, low), high);
const between = (a, b, share) => [a[0] + share * (b[0] - a[0]), a[1] + share * (b[1] - a[1])];
const ascending = (a, b) => a - b;
// Positive if the point is on the left of the way from a to b.
const leftOf = (a, b, [x, y]) => (b[0] - a[0]) * (y - a[1]) - (b[1] - a[1]) * (x - a[0]);
const cornersOf = ([x0, y0, x1, y1]) => [[x0, y0], [x1, y0], [x1, y1], [x0, y1]];
const rectangle = (width, height, [x, y]) => cornersOf([x - width / 2, y - height / 2, x + width / 2, y + height / 2]);

function turned([x, y], angle) {
  return [x * Math.cos(angle) - y * Math.sin(angle), x * Math.sin(angle) + y * Math.cos(angle)];
}

function boundsOf(points, spare = 0) {
  const xs = points.map(([x]) => x);
  const ys = points.map(([, y]) => y);
  return [Math.min(...xs) - spare, Math.min(...ys) - spare, Math.max(...xs) + spare, Math.max(...ys) + spare];
}

// The convex hull, anticlockwise.
function hull(points) {
  const sorted = [...points].sort((a, b) => a[0] - b[0] || a[1] - b[1]);
  const half = (ordered) => {
    const kept = [];
    for (const point of ordered) {
      while (kept.length > 1 && leftOf(kept.at(-2), kept.at(-1), point) <= 0) kept.pop();
      kept.push(point);
    }
    return kept.slice(0, -1);
  };
  return [...half(sorted), ...half(sorted.reverse())];
}

// Whether a point is within some rings, of which one inside another makes a hole.
function isInside([x, y], rings) {
  const crosses = (a, b) => a[1] > y !== b[1] > y && leftOf(a, b, [x, y]) > 0 === b[1] > y;
  return rings.flatMap((ring) => ring.filter((point, index) => crosses(ring.at(index - 1), point))).length % 2 === 1;
}

// The part of a ring where a measure, which changes evenly along each side, is not negative.
function ringWhere(ring, measure) {
  return ring.flatMap((point, index) => {
    const before = ring.at(index - 1);
    const from = measure(before);
    const to = measure(point);
    const kept = to >= 0 ? [point] : [];
    if (from >= 0 === to >= 0) return kept;
    const share = from / (from - to);
    return [before.map((value, axis) => value + share * (point[axis] - value)), ...kept];
  });
}

// The part of a ring on the left of the line through a and b.
const cutRing = (ring, a, b) => ringWhere(ring, (point) => leftOf(a, b, point));

// The part of a segment within some bounds, as a list of one segment or none.
function clippedSegment(a, b, bounds) {
  let [first, last] = [0, 1];
  for (const axis of [0, 1]) {
    const run = b[axis] - a[axis];
    const gaps = [bounds[axis] - a[axis], bounds[axis + 2] - a[axis]];
    if (!run && (gaps[0] > 0 || gaps[1] < 0)) return [];
    if (!run) continue;
    const [enters, leaves] = gaps.map((gap) => gap / run).sort(ascending);
    first = Math.max(first, enters);
    last = Math.min(last, leaves);
  }
  return first <= last ? [[between(a, b, first), between(a, b, last)]] : [];
}

// In mm. A thinner ring is what is left of an opening that only borders on the clip.
const MIN_RING_WIDTH = 0.01;

function hasWidth(ring) {
  const sum = (term) => ring.reduce((total, point, index) => total + term(ring.at(index - 1), point), 0);
  return Math.abs(sum((a, b) => leftOf(ring[0], a, b))) > MIN_RING_WIDTH * sum(distance);
}

// The parts of some rings within an anticlockwise convex ring.
function clipped(rings, convex) {
  const clip = (ring) => convex.reduce((rest, corner, index) => cutRing(rest, convex.at(index - 1), corner), ring);
  return convex.length < 3 ? [] : rings.map(clip).filter(hasWidth);
}

// The rings round the union of some bounds.
function unionOf(boxes) {
  const lines = (axis) => [...new Set(boxes.flatMap((box) => [box[axis], box[axis + 2]]))].sort(ascending);
  const xs = lines(0);
  const ys = lines(1);
  const isCovered = (i, j) =>
    boxes.some(([x0, y0, x1, y1]) => x0 <= xs[i] && xs[i + 1] <= x1 && y0 <= ys[j] && ys[j + 1] <= y1);
  // By its start, each side of a covered cell that has an uncovered cell beyond it.
  const sides = new Map();
  const add = (start, end) => sides.set(`${start}`, [...(sides.get(`${start}`) ?? []), end]);
  for (const i of xs.keys()) {
    for (const j of ys.keys()) {
      if (!isCovered(i, j)) continue;
      if (!isCovered(i, j - 1)) add([i, j], [i + 1, j]);
      if (!isCovered(i + 1, j)) add([i + 1, j], [i + 1, j + 1]);
      if (!isCovered(i, j + 1)) add([i + 1, j + 1], [i, j + 1]);
      if (!isCovered(i - 1, j)) add([i, j + 1], [i, j]);
    }
  }
  const rings = [];
  for (const ends of sides.values()) {
    const ring = [];
    for (let end = ends.pop(); end; end = sides.get(`${end}`).pop()) ring.push([xs[end[0]], ys[end[1]]]);
    if (ring.length) rings.push(ring);
  }
  return rings;
}
