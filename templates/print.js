// Printing: the summary, and then the sheets that the Print panel chooses.

const panel = one("#print-panel");
const choices = panel.querySelector("form").elements;
// More packed sheets than this are made only by the panel's button, as they keep a browser busy.
const MOST_UNASKED = Number(panel.dataset.mostUnasked);
const FLAGGED = ["fail", "incomplete", "non-ductile"];
const isFlagged = (row) => FLAGGED.includes(cell(row, "status"));
const worstFirst = [...rows];
// Puts the screen back as it was before printing.
let undoPrinting = [];

function worstOfEachMark() {
  const worst = new Map();
  for (const row of worstFirst) {
    const mark = row.querySelector("a").textContent;
    if (!worst.has(mark)) worst.set(mark, row);
  }
  return new Set(worst.values());
}

// The rows whose sheets are to be printed, in the table's order.
function chosenRows() {
  const choice = choices.sheets.value;
  if (choice === "matching") return matching;
  if (choice === "flagged") return rows.filter(isFlagged);
  if (choice === "all") return rows;
  const worst = worstOfEachMark();
  return rows.filter((row) => worst.has(row));
}

const unmade = (chosen) => chosen.filter((row) => !document.getElementById(sheetId(row)));
const unpackAll = (wanted) => Promise.all([...new Set(wanted.map(packNumber))].map(unpack));

// A browser does not wait for unpacking once it is asked to print, so that is done beforehand.
function anticipate() {
  const chosen = chosenRows();
  const isLong = chosen.length > MOST_UNASKED;
  const warning = isLong ? " So many may take minutes." : "";
  one("#print-size").textContent = `${chosen.length} of ${rows.length} sheets.${warning}`;
  if (!isLong) unpackAll(unmade(chosen));
}

async function printChosen() {
  for (const row of unmade(chosenRows())) await openSheet(row);
  panel.open = false;
  print();
}

// Makes what it can of the chosen sheets, puts them in order and hides the others. Gives their number.
function arrangeSheets(chosen) {
  const wanted = unmade(chosen);
  if (wanted.length <= MOST_UNASKED) {
    for (const row of wanted) if (unpackedPacks.has(packNumber(row))) makeSheet(row);
  }
  const sheets = chosen.map((row) => document.getElementById(sheetId(row))).filter(Boolean);
  const printed = new Set(sheets);
  const present = all("#sheets > article");
  for (const sheet of present) sheet.classList.toggle("unprinted", !printed.has(sheet));
  const isInOrder = present.filter((sheet) => printed.has(sheet)).every((sheet, index) => sheet === sheets[index]);
  if (!isInOrder) for (const sheet of sheets) one("#sheets").append(sheet);
  return sheets.length;
}

// The paper says what it holds, so that a part cannot be taken for the whole.
function stateScope(chosen, printedCount) {
  const chosenCount = chosen.length;
  const which = panel.querySelector("[name=sheets]:checked + span").textContent;
  const working = choices.working.checked ? "with" : "without";
  const scope = one("#print-scope");
  const missing = chosenCount - printedCount;
  scope.textContent = `This print has the sheets of ${which} (${chosenCount} of ${rows.length}), ${working} the full working.`;
  if (missing) {
    scope.textContent = `This print lacks ${missing} of the ${chosenCount} sheets chosen. To get them, use the report's own Print button.`;
  }
  const flagged = new Set(rows.filter(isFlagged));
  for (const row of chosen) flagged.delete(row);
  if (flagged.size) scope.textContent += ` It leaves out ${flagged.size} of the flagged sheets.`;
  scope.classList.toggle("warning", missing > 0);
}

// A table of the passes alone must not be headed "All embedments", nor a sorted one "worst first".
function retitleTable() {
  const heading = one("#embedments h2");
  const before = heading.textContent;
  const terms = [...filters, one("#search")].filter((control) => control.value.trim());
  const named = terms.map((control) => `${control.ariaLabel.toLowerCase()}: ${control.value}`).join("; ");
  const sorted = table.querySelector("th[aria-sort]");
  const which = matching.length < rows.length ? `Only ${matching.length} of ${rows.length} embedments (${named})` : "All embedments";
  heading.textContent = `${which}, ${sorted ? `by ${tidy(sorted.textContent).toLowerCase()}` : "worst first"}`;
  undoPrinting.push(() => (heading.textContent = before));
}

function unfold() {
  const folded = all("details:not([open], .ids, #print-panel)").filter(
    (details) => choices.working.checked || !details.closest(".full"),
  );
  for (const details of folded) details.open = true;
  undoPrinting.push(() => folded.forEach((details) => (details.open = false)));
}

function showEveryRow() {
  const before = limit;
  limit = Infinity;
  showRows();
  undoPrinting.push(() => {
    limit = before;
    showRows();
  });
}

function preparePaper() {
  const chosen = chosenRows();
  stateScope(chosen, arrangeSheets(chosen));
  document.body.classList.toggle("with-working", choices.working.checked);
  retitleTable();
  unfold();
  showEveryRow();
  for (const plan of plans) fit(built(plan));
  paintForPaper();
}

addEventListener("beforeprint", preparePaper);
addEventListener("afterprint", () => {
  for (const undo of undoPrinting.reverse()) undo();
  undoPrinting = [];
});
addEventListener("keydown", (event) => {
  if (!(event.ctrlKey || event.metaKey) || event.shiftKey || event.altKey || event.key.toLowerCase() !== "p") return;
  const wanted = unmade(chosenRows());
  if (!wanted.length) return;
  event.preventDefault();
  if (wanted.length <= MOST_UNASKED) return printChosen();
  panel.open = true;
  one("#print").focus();
});
one("#print").addEventListener("click", printChosen);
panel.addEventListener("change", anticipate);
panel.addEventListener("toggle", anticipate);
one("#embedments").addEventListener("change", anticipate);
anticipate();
