// A sheet's 3D view: its camera, its controls, and when it is painted. bodies.js gives what it shows.

// In pixels, of which there are two or more to each of the page's, so that it prints sharp.
const SOLID_SIZE = { width: 960, height: 720, margin: 44 };
const TRIAD = { inset: 76, arm: 46, letter: 62 };
const SOLID_FONT = "600 22px system-ui, sans-serif";
const LABEL_DROP = 20;
// In radians: a key's turn, and that of a drag across the whole picture.
const KEY_TURN = Math.PI / 18;
const DRAG_TURN = 1.5 * Math.PI;
// The first view is this far round from the edge and above the floor, or below a soffit.
const FIRST_YAW = 0.6;
const FIRST_PITCH = 0.28;
// That of a wall is this far round from square to it, so that the anchors show behind the plate.
const FIRST_WALL_YAW = 1;
const ZOOM = { step: 1.25, min: 0.5, max: 8, wheelPixels: 100 };
// Towards the light from the picture: x is right, y is down and z is towards the eye.
const LIGHT = unit([-0.35, -0.6, 0.72]);
const AMBIENT = 0.55;

// A face is opaque with `fill` and translucent with `tint`. solid.css has the keys' colours.
const SOLID_STYLES = {
  free: { tint: [238, 239, 241], line: [70, 80, 94] },
  cut: { tint: [253, 253, 253], line: [160, 168, 178], isDashed: true },
  tension: { tint: [205, 226, 252], line: [47, 127, 209] },
  shear: { tint: [255, 242, 218], line: [192, 111, 0] },
  shearCut: { line: [192, 111, 0], isDashed: true },
  plate: { fill: [176, 186, 198], line: [28, 36, 48] },
  attachment: { fill: [132, 144, 160], line: [28, 36, 48] },
  lug: { fill: [132, 144, 160], line: [28, 36, 48] },
  anchor: { fill: [84, 96, 112] },
  pulled: { fill: [224, 48, 38] },
  clashes: { fill: [176, 34, 194] },
  stripe: { fill: [255, 255, 255] },
  counted: { fill: [26, 150, 68] },
  rejected: { fill: [176, 128, 70] },
  faint: { fill: [208, 212, 218] },
};
const LAYER_TITLES = {
  concrete: "Concrete",
  plate: "Plate",
  anchors: "Anchors",
  bars: "Bars",
  tension: "Tension breakout",
  shear: "Shear breakout",
};

function htmlElement(tag, properties, ...children) {
  const element = Object.assign(document.createElement(tag), properties);
  element.append(...children);
  return element;
}

// All views paint through one raster.
let sharedRaster;

class SolidView {
  constructor(sketch) {
    this.sketch = sketch;
    const { width, height } = SOLID_SIZE;
    const ariaLabel = "3D view. The arrow keys turn it, plus and minus zoom, and Home resets it.";
    this.canvas = htmlElement("canvas", { width, height, tabIndex: 0, role: "img", ariaLabel });
    this.hidden = new Set();
    this.camera = this.firstCamera();
    this.isPainted = false;
  }

  // The yaw is about the model's Z from its X, and the pitch is above its horizon.
  firstCamera() {
    const { solid, edges } = this.sketch;
    const [xAxis, yAxis, normal] = solid.axes;
    const [x, y] = edges[0]?.direction ?? [0, -1];
    const toEdge = stepped(stepped([0, 0, 0], xAxis, x), yAxis, y);
    if (Math.abs(normal[2]) > Math.SQRT1_2) {
      return { yaw: Math.atan2(toEdge[1], toEdge[0]) + FIRST_YAW, pitch: Math.sign(normal[2]) * FIRST_PITCH, zoom: 1 };
    }
    const side = cross(normal, toEdge)[2] < 0 ? -1 : 1;
    return { yaw: Math.atan2(normal[1], normal[0]) + side * FIRST_WALL_YAW, pitch: FIRST_PITCH, zoom: 1 };
  }

  // In the model's coordinates, the directions to the right, down and towards the eye.
  static directions({ yaw, pitch }) {
    const eye = [...turned([Math.cos(pitch), 0], yaw), Math.sin(pitch)];
    const right = [...turned([0, 1], yaw), 0];
    return [right, cross(right, eye), eye];
  }

  // The same in the site's coordinates.
  siteDirections(camera) {
    return SolidView.directions(camera).map((direction) => this.sketch.solid.axes.map((axis) => dot(axis, direction)));
  }

  // The middle of some parts, and the scale at which they fill the first view.
  fitted(parts) {
    const points = parts.flatMap((part) => part.rings?.flat() ?? part.line ?? [part.point]);
    const span = (direction) =>
      points.reduce(([low, high], point) => [Math.min(low, dot(point, direction)), Math.max(high, dot(point, direction))], [Infinity, -Infinity]);
    const directions = this.siteDirections(this.firstCamera());
    const spans = directions.map(span);
    const { width, height, margin } = SOLID_SIZE;
    return {
      middle: spans.reduce((sum, [low, high], axis) => stepped(sum, directions[axis], (low + high) / 2), [0, 0, 0]),
      scale: Math.min(...[width, height].map((size, axis) => (size - 2 * margin) / Math.max(spans[axis][1] - spans[axis][0], 1))),
    };
  }

  // Gives a point's pixel and nearness. Zooming in closes on the anchors.
  projection() {
    const { zoom } = this.camera;
    const anchors = [0, 0, -this.sketch.depth / 2];
    const middle = stepped(anchors, stepped(this.fit.middle, anchors, -1), 1 / Math.max(zoom, 1) ** 2);
    const directions = this.siteDirections(this.camera);
    const scale = this.fit.scale * zoom;
    const offsets = [SOLID_SIZE.width / 2, SOLID_SIZE.height / 2, 0].map((centre, axis) => centre - scale * dot(middle, directions[axis]));
    const along = (point, axis) => offsets[axis] + scale * dot(point, directions[axis]);
    return (point) => [along(point, 0), along(point, 1), along(point, 2)];
  }

  paint() {
    this.bodies ??= bodiesOf(this.sketch);
    this.fit ??= this.fitted(Object.values(this.bodies).flat());
    const raster = (sharedRaster ??= new Raster(SOLID_SIZE.width, SOLID_SIZE.height));
    const parts = Object.entries(this.bodies).flatMap(([layer, own]) => (this.hidden.has(layer) ? [] : own));
    const project = this.projection();
    paintParts(raster, parts, project);
    const context = this.canvas.getContext("2d");
    context.putImageData(raster.image, 0, 0);
    Object.assign(context, { font: SOLID_FONT, textAlign: "center", textBaseline: "middle", lineJoin: "round" });
    for (const { label, point, size } of parts.filter((part) => part.label)) {
      const [x, y, nearness] = project(point);
      const allowance = size * this.fit.scale * this.camera.zoom;
      if (raster.shows([x, y, nearness], allowance)) writeLabel(context, label, x, y + (isFinite(size) ? LABEL_DROP : 0));
    }
    paintTriad(context, SolidView.directions(this.camera));
    this.isPainted = true;
  }

  // Gives back the memory of the picture and its bodies, and keeps the camera.
  release() {
    if (!this.isPainted) return;
    this.canvas.width = SOLID_SIZE.width;
    this.bodies = undefined;
    this.isPainted = false;
  }

  // Paints at the next frame, however many changes come before it.
  changed() {
    this.isPainted = false;
    requestAnimationFrame(() => this.isPainted || this.paint());
  }

  // Turns the bodies to the right and downwards, in radians.
  turn(right, down) {
    this.camera.yaw -= right;
    this.camera.pitch = clamp(this.camera.pitch + down, -Math.PI / 2, Math.PI / 2);
    this.changed();
  }

  zoom(steps) {
    this.camera.zoom = clamp(this.camera.zoom * ZOOM.step ** steps, ZOOM.min, ZOOM.max);
    this.changed();
  }

  reset() {
    this.camera = this.firstCamera();
    this.changed();
  }
}

function paintParts(raster, parts, project) {
  raster.clear();
  const tinted = [];
  for (const part of parts) {
    const { fill, tint, line, isDashed } = SOLID_STYLES[part.style];
    if (part.line) raster.line(part.line.map(project), line, isDashed);
    if (!part.rings) continue;
    const rings = part.rings.map((ring) => ring.map(project));
    if (tint) tinted.push([rings, tint]);
    else raster.fill(rings, lit(fill, normalOf(rings[0])));
  }
  for (const [rings, tint] of tinted) raster.tint(rings, tint);
}

// The colour of the side of a face that is towards the eye.
function lit(colour, normal) {
  const light = Math.max(Math.sign(normal[2]) * dot(normal, LIGHT), 0);
  return colour.map((value) => value * (AMBIENT + (1 - AMBIENT) * light));
}

function writeLabel(context, text, x, y) {
  Object.assign(context, { lineWidth: 5, strokeStyle: "#ffffffd0", fillStyle: "#1c2430" });
  context.strokeText(text, x, y);
  context.fillText(text, x, y);
}

// The model's axes, at the bottom left. One that is seen end on has no letter.
function paintTriad(context, [right, down]) {
  const [x, y] = [TRIAD.inset, SOLID_SIZE.height - TRIAD.inset];
  for (const [axis, name] of [..."XYZ"].entries()) {
    Object.assign(context, { lineWidth: 2.5, strokeStyle: "#1c2430" });
    context.stroke(new Path2D(`M${x} ${y}l${TRIAD.arm * right[axis]} ${TRIAD.arm * down[axis]}`));
    const length = Math.hypot(right[axis], down[axis]);
    const reach = TRIAD.arm + (TRIAD.letter - TRIAD.arm) / length;
    if (length > 0.1) writeLabel(context, name, x + reach * right[axis], y + reach * down[axis]);
  }
}

// The wheel alone, and a swipe up or down, are left to scroll the page.
function listenTo(view) {
  const { canvas } = view;
  let last;
  canvas.addEventListener("pointerdown", (event) => {
    if (event.button || !event.isPrimary) return;
    canvas.setPointerCapture(event.pointerId);
    last = event;
  });
  canvas.addEventListener("pointermove", (event) => {
    if (event.pointerId !== last?.pointerId) return;
    const rate = DRAG_TURN / canvas.clientWidth;
    view.turn(rate * (event.clientX - last.clientX), rate * (event.clientY - last.clientY));
    last = event;
  });
  for (const type of ["pointerup", "pointercancel"]) canvas.addEventListener(type, () => (last = undefined));
  canvas.addEventListener("wheel", (event) => {
    if (!event.ctrlKey && !event.metaKey) return;
    event.preventDefault();
    view.zoom(clamp(-event.deltaY / ZOOM.wheelPixels, -1, 1));
  }, { passive: false });
  const keys = {
    ArrowLeft: () => view.turn(-KEY_TURN, 0),
    ArrowRight: () => view.turn(KEY_TURN, 0),
    ArrowUp: () => view.turn(0, -KEY_TURN),
    ArrowDown: () => view.turn(0, KEY_TURN),
    "+": () => view.zoom(1),
    "=": () => view.zoom(1),
    "-": () => view.zoom(-1),
    Home: () => view.reset(),
  };
  canvas.addEventListener("keydown", (event) => {
    if (!keys[event.key] || event.ctrlKey || event.metaKey || event.altKey) return;
    event.preventDefault();
    keys[event.key]();
  });
}

function solidButtons(view) {
  const button = (text, title, onclick) => htmlElement("button", { type: "button", title, ariaLabel: title, onclick }, text);
  return htmlElement(
    "div",
    { className: "solid-buttons" },
    button("+", "Zoom in", () => view.zoom(1)),
    button("−", "Zoom out", () => view.zoom(-1)),
    button("Reset", "Reset the view", () => view.reset()),
  );
}

// A switch for each layer that has something in it. They are the legend too.
function layerSwitches(view) {
  const { plate, lugs, solid, cone, wedge } = view.sketch;
  const sizes = { plate: plate.length + lugs.length, bars: solid.bars.length, tension: cone.length, shear: wedge.length };
  const switches = Object.entries(LAYER_TITLES).filter(([layer]) => sizes[layer] !== 0).map(([layer, title]) => {
    const box = htmlElement("input", { type: "checkbox", checked: true });
    box.addEventListener("change", () => {
      view.hidden[box.checked ? "delete" : "add"](layer);
      view.changed();
    });
    return htmlElement("label", {}, box, htmlElement("span", { className: `solid-key solid-${layer}` }), title);
  });
  return htmlElement("div", { className: "solid-layers" }, ...switches);
}

// By canvas. A view is painted only while it is near the screen, and for paper.
const solidViews = new Map();
// A print preview may lay the page out again at any time, so nothing is released after one.
let hasPrinted = false;

const solidWatcher = new IntersectionObserver((entries) => {
  for (const { target, isIntersecting } of entries) {
    const view = solidViews.get(target);
    if (isIntersecting && !view.isPainted) view.paint();
    if (!isIntersecting && !hasPrinted) view.release();
  }
}, { rootMargin: "300px" });

function paintForPaper() {
  hasPrinted = true;
  for (const view of solidViews.values()) {
    if (!view.isPainted && !view.canvas.closest(".unprinted")) view.paint();
  }
}

function drawSolid(sketch) {
  const view = new SolidView(sketch);
  listenTo(view);
  solidViews.set(view.canvas, view);
  solidWatcher.observe(view.canvas);
  return htmlElement("div", { className: "solid-view" }, view.canvas, solidButtons(view), layerSwitches(view));
}
