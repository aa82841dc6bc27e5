// A small SVG canvas that draws to scale.

// All in pixels. Those of text suit the font size in report.css.
const HALF_LETTER_WIDTH = 3.2;
const BASELINE_DROP = 4;
const TEXT_ASCENT = 11;
const TEXT_DESCENT = 3;
const MIN_RADIUS = 2;
const BARB_LENGTH = 6;
const BARB_SPREAD = 3;
const EXTENSION_OVERSHOOT = 4;
// Concrete is cut off this far outside a picture, so that the cut does not look like an edge.
const OVERHANG = 4;

function svgElement(tag, attributes) {
  const element = document.createElementNS("http://www.w3.org/2000/svg", tag);
  for (const [name, value] of Object.entries(attributes)) element.setAttribute(name, value);
  return element;
}

// A picture, sized in pixels, into which some bounds in mm are fitted with y up.
// Each `style` is a class in report.css. What is drawn later lies on top.
class Canvas {
  constructor(label, [x0, y0, x1, y1], { width, height, margin }) {
    this.width = width;
    this.height = height;
    // Pixels for each mm.
    this.scale = Math.min((width - 2 * margin) / Math.max(x1 - x0, 1), (height - 2 * margin) / Math.max(y1 - y0, 1));
    this.left = (x0 + x1 - width / this.scale) / 2;
    this.top = (y0 + y1 + height / this.scale) / 2;
    this.bottom = this.top - height / this.scale;
    this.right = this.left + width / this.scale;
    // The bounds in pixels of each text so far.
    this.written = [];
    this.svg = svgElement("svg", { viewBox: `0 0 ${width} ${height}`, role: "img", "aria-label": label });
  }

  inPixels([x, y]) {
    return [(x - this.left) * this.scale, (this.top - y) * this.scale];
  }

  shows(point) {
    const [x, y] = this.inPixels(point);
    return x >= 0 && x <= this.width && y >= 0 && y <= this.height;
  }

  // The parts of some rings that are in the picture.
  visible(rings) {
    const frame = boundsOf([[this.left, this.bottom], [this.right, this.top]], OVERHANG / this.scale);
    return clipped(rings, cornersOf(frame));
  }

  add(tag, style, attributes) {
    return this.svg.appendChild(svgElement(tag, { class: style, ...attributes }));
  }

  // Draws polylines as one path.
  path(style, lines, ending = "") {
    const corner = (point) => this.inPixels(point).map((value) => value.toFixed(1));
    const d = lines.map((line) => `M${line.map(corner).join(" ")}${ending}`).join("");
    if (d) return this.add("path", style, { d });
  }

  // Draws rings; one inside another makes a hole.
  area(style, rings) {
    return this.path(style, rings, "Z");
  }

  // Draws a circle with this radius in mm, or larger if it would not be seen.
  circle(style, centre, radius) {
    const [x, y] = this.inPixels(centre);
    const r = Math.max(radius * this.scale, MIN_RADIUS);
    this.add("circle", style, { cx: x.toFixed(1), cy: y.toFixed(1), r: r.toFixed(1) });
  }

  // Draws dots, as strokes of no length with round caps; one for each pixel at most.
  dots(style, points) {
    const strokes = new Set(points.map((point) => `M${this.inPixels(point).map(Math.round)}h0`));
    this.add("path", style, { d: [...strokes].join("") });
  }

  // The bounds in pixels of a text centred some pixels right of and above a point, but inside the picture.
  textBounds(point, text, { right = 0, up = 0 } = {}) {
    const [x, y] = this.inPixels(point);
    const halfWidth = HALF_LETTER_WIDTH * text.length + 2;
    const middle = clamp(x + right, halfWidth, this.width - halfWidth);
    const baseline = clamp(y - up + BASELINE_DROP, TEXT_ASCENT, this.height - TEXT_DESCENT);
    return [middle - halfWidth, baseline - TEXT_ASCENT, middle + halfWidth, baseline];
  }

  text(style, point, text, offset) {
    const bounds = this.textBounds(point, text, offset);
    this.written.push(bounds);
    this.add("text", style, { x: Math.round((bounds[0] + bounds[2]) / 2), y: Math.round(bounds[3]) }).textContent = text;
  }

  // Whether a text would be clear of all the others.
  hasRoom(point, text, offset) {
    const [x0, y0, x1, y1] = this.textBounds(point, text, offset);
    return this.written.every(([left, top, right, bottom]) => x1 <= left || right <= x0 || y1 <= top || bottom <= y0);
  }

  // The point that is some pixels from another, along a unit vector.
  beyond([x, y], [ux, uy], pixels) {
    return [x + (ux * pixels) / this.scale, y + (uy * pixels) / this.scale];
  }

  // Draws an arrow along a unit vector, with its length in pixels. Returns its tip.
  arrow(style, start, [ux, uy], length) {
    const tip = this.beyond(start, [ux, uy], length);
    const barb = (spread) => this.beyond(this.beyond(tip, [ux, uy], -BARB_LENGTH), [-uy, ux], spread);
    this.path(style, [[start, tip], [barb(BARB_SPREAD), tip, barb(-BARB_SPREAD)]]);
    return tip;
  }

  // Draws a dimension line, `offset` pixels to the left of the way from start to end.
  dimension(start, end, label, offset) {
    if (distance(start, end) * this.scale < 1) return;
    const [ux, uy] = directionTo(start, end);
    const beside = (point, pixels) => this.beyond(point, [-uy, ux], pixels);
    // An extension line runs from the point to just past the dimension line.
    const low = Math.min(offset - EXTENSION_OVERSHOOT, 0);
    const high = Math.max(offset + EXTENSION_OVERSHOOT, 0);
    const extensions = [start, end].map((point) => [beside(point, low), beside(point, high)]);
    this.path("dim", [[beside(start, offset), beside(end, offset)], ...extensions]);

    const side = offset < 0 ? -1 : 1;
    const middle = beside([(start[0] + end[0]) / 2, (start[1] + end[1]) / 2], offset);
    const clearance = HALF_LETTER_WIDTH * label.length + 5;
    this.text("size", middle, label, { right: -side * uy * clearance, up: side * ux * 8 });
  }
}
