// The Import tab: shows a schedule or an analysis model until its members are added to the job.
// The browser stores the file, so it survives a reload.
import { $, action, postForJson, badge, download, el, loadFromBrowser, saveInBrowser, listing, note, post, table } from "./tools.js";

const HEADER = ["Member", "Where", "Code", "Verdict", "Governing check", "Ratio", "Strength"];
// Indices of the cells in each row that the server sends.
const VERDICT = 3;
const RATIO = 5;
const STRENGTH = 6;
const REMARKS = 7;
const VERDICT_DISPLAY = 8;
const SEVERITY = { pass: 0, incomplete: 1, fail: 2, error: 3 };
const ROWS_PER_PAGE = 200;

// The file, with the user's options for it and the table's sort order and filter.
let upload = null;
// The server's results for that file.
let checked = null;
let rowLimit = ROWS_PER_PAGE;
let addToJob = null;

const saveUpload = () => saveInBrowser("schedule", upload);
const options = () => ({ code: $("schedule-code").value, columns: $("schedule-columns").value, layout: $("schedule-layout").value });
const route = (name, more = {}) =>
  `${name}?${new URLSearchParams({ name: upload.name, code: upload.code, columns: upload.columns ?? "", layout: upload.layout ?? "", bars: upload.bars?.size ?? 0, ...more })}`;
// A model's schedule of bars is sent before the model, in the same request body.
const body = () => new Blob([upload.bars ?? "", upload.file]);

async function checkAgain() {
  if (!upload) return;
  upload = { ...upload, ...options() };
  await saveUpload();
  await check();
}

// Shows an Ignore button for each column that Soffit did not use.
function offerUnused(titles) {
  const box = $("schedule-columns");
  const explained = box.value.split("\n").map((line) => line.split("=")[0].trim());
  const buttons = titles
    .filter((title) => !explained.includes(title))
    .map((title) => {
      const onclick = () => {
        box.value = `${box.value.trim()}\n${title} = ignore`.trim();
        checkAgain();
      };
      return el("button", { type: "button", onclick }, `Ignore ${title}`);
    });
  $("unused").replaceChildren(...buttons);
  if (buttons.length) $("meanings").open = true;
}

function sorted() {
  const { column, direction, filter } = upload;
  const ratio = (a, b) => Number(a[RATIO]) - Number(b[RATIO]);
  const order = {
    [VERDICT]: (a, b) => SEVERITY[a[VERDICT_DISPLAY][1]] - SEVERITY[b[VERDICT_DISPLAY][1]] || ratio(a, b),
    [RATIO]: ratio,
    [STRENGTH]: (a, b) => SEVERITY[a[STRENGTH]] - SEVERITY[b[STRENGTH]],
  }[column] ?? ((a, b) => collator.compare(a[column], b[column]));
  const collator = new Intl.Collator(undefined, { numeric: true });
  const wanted = (row) => row.slice(0, RATIO).join(" ").toLowerCase().includes(filter.toLowerCase());
  return checked.rows
    .map((row, index) => ({ row, index }))
    .filter(({ row }) => wanted(row))
    .sort((a, b) => direction * order(a.row, b.row));
}

function heading(title, column) {
  const arrow = upload.column === column ? (upload.direction > 0 ? " ▲" : " ▼") : "";
  const onclick = () => {
    upload.direction = upload.column === column ? -upload.direction : [VERDICT, RATIO, STRENGTH].includes(column) ? -1 : 1;
    upload.column = column;
    saveUpload();
    drawRows();
    $(`sort-${column}`).focus();
  };
  return el("button", { type: "button", id: `sort-${column}`, className: "link", onclick }, title + arrow);
}

async function joinJob(place) {
  addToJob(await postForJson(route("schedule-members"), body()), place);
  $("rows").replaceChildren(note(`The members of ${upload.name} are now in the job.`));
  upload = null;
  await saveUpload();
}

function drawRows() {
  const rows = sorted();
  const cells = rows.slice(0, rowLimit).map(({ row, index }) => {
    const onclick = action(() => joinJob(index));
    const name = el("button", { type: "button", className: "link", title: "Add all the members to the job, and open this member", onclick }, row[0]);
    const governing = el("span", {}, row[4], row[REMARKS] ? el("small", {}, row[REMARKS]) : null);
    return [name, row[1], row[2], badge(...row[VERDICT_DISPLAY]), governing, row[RATIO], badge(row[STRENGTH])];
  });
  const rowsTable = table(HEADER.map(heading), cells, [RATIO]);
  rowsTable.querySelectorAll("th")[upload.column].setAttribute("aria-sort", upload.direction > 0 ? "ascending" : "descending");
  const onclick = () => {
    rowLimit += 5 * ROWS_PER_PAGE;
    drawRows();
  };
  const more = el("button", { type: "button", onclick }, `Show more (${rowLimit} of ${rows.length})`);
  $("schedule-table").replaceChildren(rowsTable, ...(rows.length > rowLimit ? [more] : []));
}

async function check() {
  const requested = upload;
  $("bars-name").textContent = requested.barsName ?? "";
  $("rows").replaceChildren(note(`Checking ${requested.name}…`));
  try {
    const reply = await postForJson(route("schedule"), body());
    if (requested !== upload) return;
    checked = reply;
    rowLimit = ROWS_PER_PAGE;
  } catch (error) {
    if (requested !== upload) return;
    $("rows").replaceChildren(...listing(`${requested.name} could not be read`, error.message.split("\n")));
    $("meanings").open = true;
    return;
  }
  const oninput = ({ target }) => {
    upload.filter = target.value;
    saveUpload();
    drawRows();
  };
  const name = `${upload.name.replace(/\.\w+$/, "")}-checked.xlsx`;
  const onclick = action(async () => download(await post(route("workbook"), body()), name));
  const bar = el(
    "div",
    { className: "toolbar" },
    el("h2", {}, `${upload.name}: ${checked.summary}`),
    el("input", { type: "search", placeholder: "Filter", "aria-label": "Filter the rows", value: upload.filter, oninput }),
    el("button", { type: "button", onclick }, "Download workbook"),
    el("button", { type: "button", className: "primary", onclick: action(() => joinJob()) }, "Add to the job"),
  );
  $("rows").replaceChildren(bar, ...listing("Notes", checked.notes), el("div", { id: "schedule-table" }));
  offerUnused(checked.unused);
  drawRows();
}

export async function openFile(file) {
  // A copy, since the browser forgets a file that is changed on disk.
  const copy = new Blob([await file.arrayBuffer()]);
  // Instructions about the columns of one file do not apply to another file.
  if (upload && upload.name !== file.name) $("schedule-columns").value = "";
  // A model that is analysed again keeps its bars.
  const { bars, barsName } = upload?.name === file.name ? upload : {};
  upload = { bars, barsName, file: copy, name: file.name, ...options(), column: VERDICT, direction: -1, filter: "" };
  await saveUpload();
  await check();
}

export async function start(codes, add) {
  addToJob = add;
  $("schedule-code").append(...codes.map((code) => el("option", { value: code }, code)));
  $("schedule-code").onchange = $("schedule-columns").onchange = $("schedule-layout").onchange = checkAgain;
  $("choose-layout").onclick = () => $("layout-file").click();
  $("layout-file").onchange = action(async ({ target }) => {
    const [file] = target.files;
    if (!file) return;
    $("schedule-layout").value = await file.text();
    target.value = "";
    await checkAgain();
  });
  $("draft-layout").onclick = action(async () => {
    if (!upload) throw new Error("Choose the schedule first.");
    if ($("schedule-layout").value.trim()) throw new Error("A layout is in use. Save it or empty it first.");
    $("schedule-layout").value = await (await post(route("layout"), upload.file)).text();
  });
  $("save-layout").onclick = () => download(new Response($("schedule-layout").value), "office.toml");
  $("bars-file").onchange = action(async ({ target }) => {
    const [file] = target.files;
    if (!file) return;
    if (!upload) throw new Error("Choose the analysis model first, and then its schedule of bars.");
    upload = { ...upload, bars: new Blob([await file.arrayBuffer()]), barsName: file.name };
    target.value = "";
    await checkAgain();
  });
  $("choose-bars").onclick = () => $("bars-file").click();
  $("bars-template").onclick = action(async () => {
    if (!upload) throw new Error("Choose the analysis model first.");
    download(await post(route("bars-template"), upload.file), "bars.xlsx");
  });
  const stored = await loadFromBrowser("schedule");
  if (stored && !upload) {
    upload = stored;
    $("schedule-code").value = upload.code;
    $("schedule-columns").value = upload.columns ?? "";
    $("schedule-layout").value = upload.layout ?? "";
    await check();
  }
}
