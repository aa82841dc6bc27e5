// The modelled bars in a plan or a section. report/bar_sketch.py describes the data.

// By standing, from the most to the least prominent. They differ in pattern as well as in colour.
const BAR_STYLES = ["clashes", "counted", "rejected", "faint"];
// The rest are in pixels. A thinner bar that was weighed would not show its pattern.
const MIN_BAR_WIDTH = 3;
const MIN_FAINT_WIDTH = 1;
const BAR_OUTLINE = 0.8;
const CROSS_REACH = 5;
// The letters of a bar stand this far from it, and at least this far inside the picture.
const LETTER_OFFSET = 9;
const LETTER_MARGIN = 14;
// Where along what shows of a bar its letters may stand, best first.
const LETTER_PLACES = [0.85, 0.15, 0.7, 0.3, 0.5, 1, 0];
const LETTER_SIDES = [[1, 1], [-1, 1], [1, -1], [-1, -1]];

// The lines of one picture, in its own coordinates.
function barsOf([step, rows, moves] = [0, [], []], dimensions = 2) {
  const place = Array(dimensions).fill(0);
  let next = 0;
  const move = () => place.map((_, axis) => (place[axis] += moves[next++]) * step);
  return rows.map(([standing, diameter, letters, count]) => ({
    style: BAR_STYLES[standing],
    diameter,
    letters,
    points: Array.from({ length: count }, move),
  }));
}

// Draws the bars to their width, the most prominent on top. End on, one is a dot.
function drawBars(canvas, bars) {
  for (const { style, diameter, points } of [...bars].reverse()) {
    const isEndOn = points.every((point) => distance(point, points[0]) <= diameter / 2);
    const width = Math.max(diameter * canvas.scale, (style === "faint" ? MIN_FAINT_WIDTH : MIN_BAR_WIDTH) * (isEndOn ? 2 : 1));
    const stroke = (name, pixels) => canvas.path(`bar ${name}`, [points]).setAttribute("stroke-width", pixels.toFixed(1));
    stroke(style, width);
    if (style === "rejected") stroke("hollow", width - 2 * BAR_OUTLINE);
    if (style !== "clashes") continue;
    if (isEndOn) drawCross(canvas, points[0], width / 2 + CROSS_REACH);
    else stroke("stripes", width - BAR_OUTLINE);
  }
}

function drawCross(canvas, centre, pixels) {
  const arm = (direction) => [-pixels, pixels].map((reach) => canvas.beyond(centre, direction, reach / Math.SQRT2));
  canvas.path("bar clashes cross", [arm([1, 1]), arm([1, -1])]);
}

// Letters the weighed bars, clear of other text and if possible of other bars. A letter is repeated
// only where there is room, and only if the style alone does not tell which bars it stands for.
function letterBars(canvas, bars) {
  const lettered = bars.filter((bar) => bar.letters);
  const shown = new Set();
  for (const bar of lettered) {
    const isNew = [...bar.letters].some((letter) => !shown.has(letter));
    if (!isNew && lettered.every((other) => other.style !== bar.style || other.letters === bar.letters)) continue;
    const text = [...bar.letters].join(",");
    const places = placesAlong(canvas, bar.points).flatMap((point) =>
      LETTER_SIDES.map(([x, y]) => [point, text, { right: x * (HALF_LETTER_WIDTH * text.length + 5), up: y * LETTER_OFFSET }]),
    );
    const free = places.filter((place) => canvas.hasRoom(...place));
    const isClear = (place) => lettered.every((other) => other === bar || !covers(canvas, place, other.points));
    const place = free.find(isClear) ?? (isNew && (free[0] ?? places[0]));
    if (!place) continue;
    canvas.text("letter", ...place);
    for (const letter of bar.letters) shown.add(letter);
  }
}

// Whether a text would lie over a line.
function covers(canvas, place, points) {
  const bounds = canvas.textBounds(...place);
  return visiblePieces(points.map((point) => canvas.inPixels(point)), bounds).length > 0;
}

const visiblePieces = (points, bounds) => points.slice(1).flatMap((end, index) => clippedSegment(points[index], end, bounds));

// Some points on the part of a line that is in the picture.
function placesAlong(canvas, points) {
  const frame = boundsOf([[canvas.left, canvas.bottom], [canvas.right, canvas.top]], -LETTER_MARGIN / canvas.scale);
  const pieces = visiblePieces(points, frame);
  const total = pieces.reduce((sum, piece) => sum + distance(...piece), 0);
  return LETTER_PLACES.flatMap((share) => {
    let rest = share * total;
    for (const [start, end] of pieces) {
      const length = distance(start, end);
      if (rest <= length) return [between(start, end, length && rest / length)];
      rest -= length;
    }
    return [];
  });
}
