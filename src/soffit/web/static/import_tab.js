// The Import tab: shows a schedule or an analysis model until its members join the job.
// The browser stores the file and its options, so that they survive a reload.
import {
  $,
  action,
  badge,
  button,
  chooseFiles,
  control,
  el,
  link,
  listing,
  note,
  showAlert,
  table,
  verdictCounts,
} from "./elements.js";
import { Inputs } from "./inputs.js";
import * as job from "./job.js";
import { joinSchedule } from "./joining.js";
import { systemOf } from "./member.js";
import { download, post, postForJson, waitFor } from "./requests.js";
import { loadFromBrowser, saveInBrowser } from "./storage.js";

/** @type {[string, keyof ImportedRow][]} */
const COLUMNS = [
  ["Member", "name"],
  ["Where", "where"],
  ["Code", "code"],
  ["Verdict", "tone"],
  ["Governing check", "governing"],
  ["Ratio", "ratio"],
  ["Strength", "strength"],
];
// The options that are plain texts. Each has an input whose id starts with "import-".
const TEXTS = ["ignore", "columns", "dead", "live", "strength", "layout"];
const SEVERITY = ["pass", "not designed", "incomplete", "fail", "error"];
const ROWS_PER_PAGE = 200;

/** @type {Upload | null} */
let upload = null;
/** @type {ImportedRow[]} */
let rows = [];
let view = { column: /** @type {keyof ImportedRow} */ ("tone"), direction: -1, filter: "", limit: ROWS_PER_PAGE };
/** @type {Inputs} */
let defaults;
/** @type {(opensOne: boolean) => void} */
let onJoined;
// Counts the checks. A reply to an older one is ignored.
let version = 0;
// Whether options have been typed for a file that is not chosen yet.
let isTypedAhead = false;

const texts = () => Object.fromEntries(TEXTS.map((name) => [name, control(`import-${name}`).value]));
const store = () => saveInBrowser("import", { upload, view, texts: texts() });

/** @type {(name: string, more?: Record<string, string>) => string} */
function route(name, more = {}) {
  const options = { ...texts(), name: upload?.name, bars: upload?.bars?.size ?? 0, defaults: defaults.data };
  return `${name}?${new URLSearchParams({ options: JSON.stringify(options), ...more })}`;
}

function chosen() {
  if (!upload) throw new Error("Choose a schedule or an analysis model first.");
  return upload;
}

// A model's schedule of bars is sent before the model, in the same request body.
const body = () => new Blob([chosen().bars ?? "", chosen().file]);

/**
 * Shows an Ignore button for each column that Soffit did not use.
 * @param {string[]} titles
 */
function offerToIgnore(titles) {
  const box = control("import-ignore");
  const ignored = box.value.split(";").map((name) => name.trim());
  const buttons = titles.filter((title) => !ignored.includes(title)).map((title) =>
    button(`Ignore ${title}`, () => {
      box.value = [...ignored.filter(Boolean), title].join("; ");
      check();
    })
  );
  $("unused").replaceChildren(...buttons);
}

function sorted() {
  const { column, direction, filter } = view;
  const collator = new Intl.Collator(undefined, { numeric: true });
  /** @type {(a: ImportedRow, b: ImportedRow) => number} */
  const order = (a, b) => {
    const byRatio = Number(a.ratio) - Number(b.ratio);
    if (column === "tone" || column === "strength") {
      return SEVERITY.indexOf(a[column]) - SEVERITY.indexOf(b[column]) || byRatio;
    }
    return column === "ratio" ? byRatio : collator.compare(a[column], b[column]);
  };
  /** @param {ImportedRow} row */
  const searchText = (row) => [row.name, row.where, row.code, row.verdict, row.governing].join(" ").toLowerCase();
  return rows.filter((row) => searchText(row).includes(filter.toLowerCase())).sort((a, b) => direction * order(a, b));
}

/** @param {Partial<typeof view>} changes */
function changeView(changes) {
  view = { ...view, ...changes };
  store();
  drawRows();
}

/** @param {[string, keyof ImportedRow]} heading */
function sortButton([title, column]) {
  const isSorted = view.column === column;
  const first = ["tone", "ratio", "strength"].includes(column) ? -1 : 1;
  const sort = () => {
    changeView({ column, direction: isSorted ? -view.direction : first });
    $(`sort-${column}`).focus();
  };
  const arrow = isSorted ? (view.direction > 0 ? " ▲" : " ▼") : "";
  return button(title + arrow, sort, { id: `sort-${column}`, className: "link" });
}

/**
 * Brings every member into the job, after designing them if asked. The one at index `place`, if any, is opened.
 * @type {(design: boolean, place?: number) => Promise<void>}
 */
async function join(design, place) {
  const { name } = chosen();
  const request = postForJson(route("schedule-members", { design: String(design) }), body());
  const { forms, notes, reasons } = await waitFor(design ? `Designing the members of ${name}…` : "", request);
  if (!forms.length) return showAlert(["No member could be designed.", ...reasons].join("\n"));
  if (!await joinSchedule(name, { forms, notes, place, areDesigned: design })) return;
  $("rows").replaceChildren(note(`The members of ${name} are now in the job.`));
  for (const id of ["unused", "reading", "bars-name"]) $(id).replaceChildren();
  upload = null;
  await store();
  onJoined(place !== undefined || forms.length === 1);
  showAlert(reasons.length ? ["These members have no design.", ...reasons].join("\n") : "");
}

function drawRows() {
  const shown = sorted();
  const cells = shown.slice(0, view.limit).map((row) => [
    link(row.name, row.name, action(() => join(false, rows.indexOf(row)))),
    row.where,
    row.code,
    badge(row.verdict, row.tone),
    el("span", {}, row.governing, row.remarks ? el("small", {}, row.remarks) : null),
    row.ratio,
    badge(row.strength),
  ]);
  const rowsTable = table(COLUMNS.map(sortButton), cells, [5]);
  const sortedBy = rowsTable.querySelectorAll("th")[COLUMNS.findIndex(([, column]) => column === view.column)];
  sortedBy.setAttribute("aria-sort", view.direction > 0 ? "ascending" : "descending");
  const showMore = () => changeView({ limit: view.limit + 5 * ROWS_PER_PAGE });
  const more = shown.length > view.limit ? [button(`Show more (${view.limit} of ${shown.length})`, showMore)] : [];
  $("schedule-table").replaceChildren(rowsTable, ...more);
}

/** @param {string} name */
function toolbar(name) {
  const filter = el("input", {
    type: "search",
    placeholder: "Filter",
    "aria-label": "Filter the rows",
    value: view.filter,
  });
  filter.oninput = () => changeView({ filter: filter.value });
  const workbook = action(async () =>
    download(await post(route("workbook"), body()), `${name.replace(/\.\w+$/, "")}-checked.xlsx`)
  );
  const needsDesign = rows.some((row) => !row.ratio);
  return el(
    "div",
    { className: "toolbar" },
    el("h2", {}, `${name}: ${verdictCounts(rows)}`),
    filter,
    button("Download workbook", workbook),
    button("Add to the job", action(() => join(false)), { className: needsDesign ? "" : "primary" }),
    button("Design and add to the job", action(() => join(true)), { className: needsDesign ? "primary" : "" }),
  );
}

async function check() {
  const requested = ++version;
  await store();
  if (!upload) return;
  const { name, barsName = "" } = upload;
  $("bars-name").textContent = barsName;
  $("rows").classList.add("stale");
  const reply = await postForJson(route("schedule"), body()).catch((error) => error);
  if (requested !== version) return;
  $("rows").classList.remove("stale");
  if (reply instanceof Error) {
    return $("rows").replaceChildren(...listing(`${name} could not be read`, reply.message.split("\n")));
  }
  rows = reply.rows;
  $("rows").replaceChildren(toolbar(name), ...listing("Notes", reply.notes), el("div", { id: "schedule-table" }));
  const reading = table(["Column", "Header", "Taken as", "Unit", "First value"], reply.columns);
  const title = el("summary", {}, "How each column was read");
  $("reading").replaceChildren(
    ...(reply.columns.length ? [el("details", { open: reply.unused.length > 0 }, title, reading)] : []),
  );
  offerToIgnore(reply.unused);
  drawRows();
}

/** The defaults belong to the job, so that a revised schedule is read as the first one was, and another job's is not. */
function showDefaults() {
  defaults.show({ ...job.whole().new_members, ...job.whole().import_defaults });
}

/** Draws the tab's defaults again, and checks the file with them if the job has changed them. */
export function draw() {
  const before = JSON.stringify(defaults.data);
  showDefaults();
  if (upload && JSON.stringify(defaults.data) !== before) check();
}

/** @param {File} file */
export async function openFile(file) {
  // A copy, since the browser forgets a file that is changed on disk.
  const copy = new Blob([await file.arrayBuffer()]);
  const isAnother = file.name !== (await loadFromBrowser("last import"));
  await saveInBrowser("last import", file.name);
  // What was said about one file does not apply to another, but a model that is analysed again keeps it.
  if (isAnother && !isTypedAhead) {
    for (const name of TEXTS.filter((name) => name !== "layout")) control(`import-${name}`).value = "";
  }
  showDefaults();
  isTypedAhead = false;
  upload = { ...(isAnother ? {} : upload), file: copy, name: file.name };
  view = { column: "tone", direction: -1, filter: "", limit: ROWS_PER_PAGE };
  $("rows").replaceChildren(note(`Checking ${file.name}…`));
  await check();
}

function wireFiles() {
  const layout = control("import-layout");
  chooseFiles("choose-layout", "layout-file", async ([file]) => {
    layout.value = await file.text();
    await check();
  });
  $("draft-layout").onclick = action(async () => {
    if (layout.value.trim()) throw new Error("A layout is in use. Save it or empty it first.");
    layout.value = await (await post(route("layout"), chosen().file)).text();
  });
  $("save-layout").onclick = () => download(new Response(layout.value), "office.toml");
  chooseFiles("choose-bars", "bars-file", async ([file]) => {
    upload = { ...chosen(), bars: new Blob([await file.arrayBuffer()]), barsName: file.name };
    await check();
  });
  $("bars-template").onclick = action(async () =>
    download(await post(route("bars-template"), chosen().file), "bars.xlsx")
  );
  $("schedule-template").onclick = action(async () => {
    const isUS = systemOf(job.whole().new_members) === "US";
    await download(await post(`schedule-template?us=${isUS}`, ""), "schedule.xlsx");
  });
}

/**
 * `joined` is called when members have joined the job, with whether one of them is to be opened.
 * @type {(description: Description, joined: typeof onJoined) => Promise<void>}
 */
export async function start(description, joined) {
  onJoined = joined;
  /** @type {ReturnType<typeof setTimeout> | undefined} */
  let pause;
  const checkAfterPause = () => {
    clearTimeout(pause);
    isTypedAhead = !upload;
    $("rows").classList.toggle("stale", Boolean(upload));
    pause = setTimeout(check, 500);
  };
  /** @type {(data: Tree, field: string) => void} */
  const keepDefaults = (data, field) => {
    const own = Object.entries(data).filter(([key, value]) => value !== job.whole().new_members[key]);
    job.change({ import_defaults: Object.fromEntries(own) }, field && `import.${field}`);
    checkAfterPause();
  };
  const fields = () => description.import_defaults.map((node) => defaults.field(node, [node.key]));
  defaults = new Inputs("default", keepDefaults, () => $("import-defaults").replaceChildren(...fields()));
  for (const name of TEXTS) $(`import-${name}`).oninput = checkAfterPause;
  wireFiles();
  const stored = await loadFromBrowser("import");
  showDefaults();
  if (!stored || upload) return;
  ({ upload, view } = stored);
  for (const name of TEXTS) control(`import-${name}`).value = stored.texts[name];
  await check();
}
