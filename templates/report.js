// The table, the opening of sheets and the plans.

const all = (selector, within = document) => [...within.querySelectorAll(selector)];
const one = (selector) => document.querySelector(selector);

// The table

const table = one("#table");
const page = Number(table.dataset.page);
const columns = all("th", table).map((heading) => heading.dataset.column);
const statuses = all("[data-status]").map((link) => link.dataset.status);
const filters = all(".controls [data-column]");
let rows = [...table.tBodies[0].rows];
let matching = rows;
let limit = page;

const tidy = (text) => text.replace(/\s+/g, " ").trim();
const wholeText = (row) => [...row.cells].map((each) => each.textContent).join(" ").toLowerCase();

function cell(row, column) {
  const text = tidy(row.cells[columns.indexOf(column)].textContent);
  return column === "status" ? text.split(" ")[1] : text;
}

function showRows() {
  const shown = new Set(matching.slice(0, limit));
  for (const row of rows) {
    if (row.hidden === shown.has(row)) row.hidden = !shown.has(row);
  }
  one("#shown").textContent = `Showing ${shown.size} of ${matching.length} matching, ${rows.length} in all.`;
  one("#more").hidden = shown.size === matching.length;
}

function filterRows() {
  const words = one("#search").value.toLowerCase().split(/\s+/).filter(Boolean);
  const chosen = filters.filter((select) => select.value);
  matching = rows.filter(
    (row) =>
      chosen.every((select) => cell(row, select.dataset.column) === tidy(select.value)) &&
      words.every((word) => wholeText(row).includes(word)),
  );
  limit = page;
  showRows();
}

function sortRows(heading) {
  const column = heading.dataset.column;
  const sense = heading.ariaSort === "ascending" ? -1 : 1;
  const collator = new Intl.Collator(undefined, { numeric: true });
  const key = (text) =>
    column === "ratio" ? (isNaN(text) ? -1 : Number(text)) : column === "status" ? statuses.indexOf(text) : text;
  const keys = new Map(rows.map((row) => [row, key(cell(row, column))]));
  const compare = (a, b) => (typeof a === "number" ? a - b : collator.compare(a, b));
  rows = rows.sort((a, b) => sense * compare(keys.get(a), keys.get(b)));
  for (const other of all("th", table)) other.ariaSort = null;
  heading.ariaSort = sense > 0 ? "ascending" : "descending";
  for (const row of rows) table.tBodies[0].append(row);
  filterRows();
}

one("#search").addEventListener("input", filterRows);
for (const select of filters) select.addEventListener("change", filterRows);
for (const heading of all("th", table)) heading.addEventListener("click", () => sortRows(heading));
one("#more").addEventListener("click", () => {
  limit += 5 * page;
  showRows();
});
for (const link of all("[data-status]")) {
  link.addEventListener("click", () => {
    filters[0].value = link.dataset.status;
    filterRows();
  });
}
for (const link of all("[data-mark]")) {
  link.addEventListener("click", () => {
    for (const filter of filters) filter.value = "";
    one("#search").value = "";
    const marks = one(".controls [data-column=mark]");
    // An option's value has its spaces tidied.
    marks.value = link.dataset.mark.replace(/[ \t\n\f\r]+/g, " ").replace(/^ | $/g, "");
    filterRows();
  });
}
one("#with-ids").addEventListener("change", (event) => table.classList.toggle("with-ids", event.target.checked));
showRows();

// The sheets

const sheetId = (row) => row.querySelector("a").hash.slice(1);

// A small report has the text of every sheet, and lacks only the pictures.
if (one("#drawings")) {
  const drawings = JSON.parse(one("#drawings").textContent);
  for (const row of rows) {
    const [pack, position] = row.dataset.sheet.split(" ");
    drawPictures(document.getElementById(sheetId(row)), drawings[pack], position);
  }
}

// By number: the promise of each pack that was asked for, and those that are ready.
const packs = new Map();
const unpackedPacks = new Map();
const packNumber = (row) => row.dataset.sheet.split(" ")[0];

function unpack(number) {
  if (!packs.has(number)) {
    const text = atob(one(`#pack${number}`).textContent);
    const bytes = new Uint8Array(text.length);
    for (let i = 0; i < text.length; i++) bytes[i] = text.charCodeAt(i);
    packs.set(number, unpacked(bytes.buffer).then((pack) => unpackedPacks.set(number, pack)));
  }
  return packs.get(number);
}

// Adds a row's sheet to the page. Its pack must be ready.
function makeSheet(row) {
  const [number, position] = row.dataset.sheet.split(" ");
  const pack = unpackedPacks.get(number);
  one("#sheets").insertAdjacentHTML("beforeend", fill(pack, position));
  drawPictures(one("#sheets").lastElementChild, pack.drawings, position);
}

async function openSheet(row) {
  const id = sheetId(row);
  if (!document.getElementById(id)) await unpack(packNumber(row));
  if (!document.getElementById(id)) makeSheet(row);
  return document.getElementById(id);
}

async function followLink() {
  const link = /^#e[0-9a-f]+$/.test(location.hash) && table.querySelector(`a[href="${location.hash}"]`);
  if (link) (await openSheet(link.closest("tr"))).scrollIntoView();
}

addEventListener("hashchange", followLink);
followLink();
one("#open-all")?.addEventListener("click", async () => {
  for (const row of matching) await openSheet(row);
  one("#sheets").scrollIntoView();
});

// The plans

const plans = all("figure.plan");
const fitted = new Map();

function built(plan) {
  const template = plan.querySelector("template");
  template?.replaceWith(template.content);
  return plan.querySelector("svg");
}

// The first point of a line that lies in a box, if any does.
function entry([start, ...rest], box) {
  for (const end of rest) {
    let from = 0;
    let to = 1;
    for (const [axis, length] of [["x", box.width], ["y", box.height]]) {
      const shares = [box[axis], box[axis] + length].map((side) => (side - start[axis]) / (end[axis] - start[axis]));
      from = Math.max(from, Math.min(...shares));
      to = Math.min(to, Math.max(...shares));
    }
    if (from <= to) return { x: start.x + from * (end.x - start.x), y: start.y + from * (end.y - start.y) };
    start = end;
  }
}

// Slides each grid bubble along its line into a box, or with no box back to the line's start.
function placeBubbles(svg, box) {
  for (const bubble of svg.querySelectorAll(".grid-line g")) {
    const points = [...bubble.previousElementSibling.points];
    const { x, y } = (box && entry(points, box)) ?? points[0];
    bubble.setAttribute("transform", `translate(${x} ${y})`);
  }
}

// What a plan shows, less a border in which a bubble would be cut.
function bubbleBox(svg) {
  const border = 14;
  const { left, top, right, bottom } = svg.getBoundingClientRect();
  const inPlan = (x, y) => new DOMPoint(x, y).matrixTransform(svg.getScreenCTM().inverse());
  const low = inPlan(left + border, top + border);
  const high = inPlan(right - border, bottom - border);
  return { x: low.x, y: low.y, width: high.x - low.x, height: high.y - low.y };
}

function look(svg, x, y, width, height) {
  if (!fitted.has(svg)) fitted.set(svg, [svg.getAttribute("viewBox"), svg.style.getPropertyValue("--pixel")]);
  svg.setAttribute("viewBox", `${x} ${y} ${width} ${height}`);
  svg.style.setProperty("--pixel", 1 / svg.getScreenCTM().a);
  placeBubbles(svg, bubbleBox(svg));
}

function fit(svg) {
  if (!fitted.has(svg)) return;
  const [whole, pixel] = fitted.get(svg);
  svg.setAttribute("viewBox", whole);
  svg.style.setProperty("--pixel", pixel);
  placeBubbles(svg);
}

function zoom(svg, factor, about) {
  const box = svg.viewBox.baseVal;
  if (!factor) return fit(svg);
  const { x, y } = about ?? { x: box.x + box.width / 2, y: box.y + box.height / 2 };
  look(svg, x + (box.x - x) * factor, y + (box.y - y) * factor, box.width * factor, box.height * factor);
}

one("#view")?.addEventListener("change", (event) => {
  built(plans[event.target.selectedIndex]);
  plans.forEach((plan, index) => (plan.hidden = index !== event.target.selectedIndex));
});
for (const button of all("[data-zoom]")) {
  button.addEventListener("click", () => zoom(one("figure.plan:not([hidden]) svg"), Number(button.dataset.zoom)));
}
for (const plan of plans) {
  plan.addEventListener("wheel", (event) => {
    const svg = built(plan);
    event.preventDefault();
    const about = new DOMPoint(event.clientX, event.clientY).matrixTransform(svg.getScreenCTM().inverse());
    zoom(svg, event.deltaY > 0 ? 1.25 : 0.8, about);
  }, { passive: false });
  plan.addEventListener("pointermove", (event) => {
    if (event.buttons !== 1) return;
    const svg = built(plan);
    const box = svg.viewBox.baseVal;
    const pixel = 1 / svg.getScreenCTM().a;
    look(svg, box.x - event.movementX * pixel, box.y - event.movementY * pixel, box.width, box.height);
  });
}
