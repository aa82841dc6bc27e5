// Paints faces and lines in space, pixel by pixel, so that the nearer always hides the further.
// A point is [x, y, nearness], all in pixels. A colour is [red, green, blue], each up to 255.

// In pixels of nearness. A line on a face shows, and a tint on an opaque face does not.
const LINE_BIAS = 3;
const TINT_BIAS = 0.5;
// In pixels: the length of a dash, and of the gap after it.
const DASH_LENGTH = 9;

const dot = (a, b) => a[0] * b[0] + a[1] * b[1] + a[2] * b[2];
const cross = (a, b) => [a[1] * b[2] - a[2] * b[1], a[2] * b[0] - a[0] * b[2], a[0] * b[1] - a[1] * b[0]];
const stepped = (point, direction, length) => point.map((value, axis) => value + length * direction[axis]);
const unit = (vector) => vector.map((value) => value / (Math.hypot(...vector) || 1));

// The unit normal of a plane ring, which need not be convex.
function normalOf(ring) {
  const spokes = ring.map((point) => stepped(point, ring[0], -1));
  return unit(spokes.reduce((sum, spoke, index) => stepped(sum, cross(spokes.at(index - 1), spoke), 1), [0, 0, 0]));
}

// Opaque faces and lines must be painted before tints. Tints multiply, so their order is free.
class Raster {
  constructor(width, height) {
    this.image = new ImageData(width, height);
    this.nearness = new Float32Array(width * height);
  }

  clear() {
    this.image.data.fill(255);
    this.nearness.fill(-Infinity);
  }

  // Calls `paint` for each run of pixels within some plane rings, of which one inside another makes
  // a hole. It gets the first pixel, the one after the last, the first's nearness and its slope.
  scan(rings, paint) {
    const { width, height } = this.image;
    const normal = normalOf(rings[0]);
    if (Math.abs(normal[2]) < 1e-4) return;
    const level = dot(normal, rings[0][0]);
    const sides = rings.flatMap((ring) => ring.map((point, index) => [ring.at(index - 1), point]));
    const [, top, , bottom] = boundsOf(rings.flat());
    for (let y = Math.max(Math.ceil(top), 0); y < Math.min(bottom, height); y++) {
      const xs = [];
      for (const [a, b] of sides) {
        if (a[1] > y !== b[1] > y) xs.push(a[0] + ((y - a[1]) * (b[0] - a[0])) / (b[1] - a[1]));
      }
      xs.sort(ascending);
      for (let index = 0; index < xs.length; index += 2) {
        const start = clamp(Math.ceil(xs[index]), 0, width);
        const end = clamp(Math.ceil(xs[index + 1]), 0, width);
        const nearness = (level - normal[0] * start - normal[1] * y) / normal[2];
        paint(y * width + start, y * width + end, nearness, -normal[0] / normal[2]);
      }
    }
  }

  put(pixel, nearness, colour) {
    if (nearness <= this.nearness[pixel]) return;
    this.nearness[pixel] = nearness;
    for (let channel = 0; channel < 3; channel++) this.image.data[4 * pixel + channel] = colour[channel];
  }

  fill(rings, colour) {
    this.scan(rings, (start, end, nearness, slope) => {
      for (let pixel = start; pixel < end; pixel++, nearness += slope) this.put(pixel, nearness, colour);
    });
  }

  // Colours what lies behind a face, as stained glass would.
  tint(rings, colour) {
    const [red, green, blue] = colour.map((value) => value / 255);
    const { data } = this.image;
    const opaque = this.nearness;
    this.scan(rings, (start, end, nearness, slope) => {
      for (let pixel = start; pixel < end; pixel++, nearness += slope) {
        if (nearness < opaque[pixel] + TINT_BIAS) continue;
        data[4 * pixel] *= red;
        data[4 * pixel + 1] *= green;
        data[4 * pixel + 2] *= blue;
      }
    });
  }

  // Draws a line two pixels wide.
  line(ends, colour, isDashed) {
    // A line that is given twice, from either end, must have its dashes in the same places.
    const [a, b] = [...ends].sort((p, q) => p[0] + p[1] - q[0] - q[1]);
    const { width, height } = this.image;
    const length = distance(a, b);
    for (let run = 0; run < length; run++) {
      if (isDashed && run % (2 * DASH_LENGTH) >= DASH_LENGTH) continue;
      const [x, y] = between(a, b, run / length).map(Math.floor);
      if (x < 0 || y < 0 || x >= width - 1 || y >= height - 1) continue;
      const nearness = a[2] + ((b[2] - a[2]) * run) / length + LINE_BIAS;
      for (const offset of [0, 1, width, width + 1]) this.put(y * width + x + offset, nearness, colour);
    }
  }

  // Whether a point is in the picture, with nothing opaque more than some pixels before it.
  shows([x, y, nearness], allowance) {
    const { width } = this.image;
    return x >= 0 && x < width && this.nearness[Math.floor(y) * width + Math.floor(x)] < nearness + allowance;
  }
}
