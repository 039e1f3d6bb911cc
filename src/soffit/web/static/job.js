// The job: its members, their verdicts, and its history for Undo. The browser stores the job, so it survives a reload.
import { $, action, postForJson, badge, download, el, saveInBrowser, loadFromBrowser, listing, post, table } from "./tools.js";

const UNDO_STEPS = 200;
const ROWS_PER_PAGE = 200;

// `fresh` is true while the job is only an unedited example. Opening a file then replaces the example.
let job = { forms: [], notes: [], current: 0, fresh: true };
let undoStack = [];
let lastField = "";
let rowLimit = ROWS_PER_PAGE;
let onOpen, saving;
// Other browser tabs reload the job when it changes, so that one tab never overwrites the changes of another.
const otherTabs = new BroadcastChannel("soffit");
const verdicts = new WeakMap();

export const current = () => job.forms[job.current];
export const nameOf = (form) => String(form.name ?? "").trim() || "Member";

// Changes the job and records a step for Undo. All the typing in one field counts as one step.
function change(changes, field = "") {
  if (!field || field !== lastField) undoStack = [...undoStack, job].slice(-UNDO_STEPS);
  job = { ...job, fresh: false, ...changes };
  lastField = field;
  saveJob();
}

function updateControls() {
  $("undo").disabled = !undoStack.length;
  $("tab-job").textContent = `Job (${job.forms.length})`;
}

function saveJob() {
  updateControls();
  clearTimeout(saving);
  saving = setTimeout(() => saveInBrowser("job", job).then(() => otherTabs.postMessage("")), job.forms.length > 50 ? 300 : 0);
}

export const edit = (form, field) => change({ forms: job.forms.with(job.current, form) }, field);
export const record = (form, summary) => verdicts.set(form, summary);

// Adds members to the job, and opens the one at index `place` among them.
export function add(forms, notes = [], { place = 0, fresh = false } = {}) {
  const before = job.fresh ? [] : job.forms;
  const all = [...new Set([...job.notes, ...notes])];
  change({ forms: [...before, ...forms], notes: all, current: before.length + place, fresh: fresh && !before.length });
}

export function undo() {
  job = undoStack.pop();
  lastField = "";
  saveJob();
}

function unusedName(name) {
  const names = new Set(job.forms.map(nameOf));
  const stem = name.replace(/ \(\d+\)$/, "");
  for (let number = 2; ; number += 1) if (!names.has(`${stem} (${number})`)) return `${stem} (${number})`;
}

function row(form, index) {
  const name = nameOf(form);
  const link = (text, label, run) => el("button", { type: "button", className: "link", "aria-label": label, onclick: action(run) }, text);
  const open = (changes, focusOn) => {
    if (changes.forms) {
      change(changes);
    } else {
      // Opening another member is not a step for Undo.
      job = { ...job, ...changes };
      lastField = "";
    }
    saveJob();
    onOpen(focusOn);
  };
  const duplicate = () => open({ forms: job.forms.toSpliced(index + 1, 0, { ...form, name: unusedName(name) }), current: index + 1 }, "name");
  const remove = () => {
    if (!confirm(`Remove ${name} from the job?`)) return;
    const current = index <= job.current ? Math.max(job.current - 1, 0) : job.current;
    change({ forms: job.forms.toSpliced(index, 1), current });
    onOpen(null);
  };
  const [verdict, governing, ratio, strength] = verdicts.get(form);
  const actions = el(
    "span",
    { className: "links" },
    link("Rename", `Rename ${name}`, () => open({ current: index }, "name")),
    link("Duplicate", `Duplicate ${name}`, duplicate),
    job.forms.length > 1 ? link("Remove", `Remove ${name}`, remove) : null,
  );
  const opener = link(index === job.current ? el("strong", {}, name) : name, `Open ${name}`, () => open({ current: index }));
  return [opener, badge(...verdict), governing, ratio, badge(strength), actions];
}

// Draws the Job tab, after checking any member that has no verdict yet.
export async function draw() {
  const unknown = job.forms.filter((form) => !verdicts.has(form));
  if (unknown.length) (await postForJson("verdicts", { forms: unknown })).forEach((summary, index) => verdicts.set(unknown[index], summary));
  if (!job.forms.every((form) => verdicts.has(form))) return;
  const filter = $("job-filter").value.toLowerCase();
  const searchText = (form) => `${nameOf(form)} ${verdicts.get(form).flat().join(" ")}`.toLowerCase();
  const matches = [...job.forms.keys()].filter((index) => searchText(job.forms[index]).includes(filter));
  const rows = matches.slice(0, rowLimit).map((index) => row(job.forms[index], index));
  const onclick = action(() => {
    rowLimit += 5 * ROWS_PER_PAGE;
    return draw();
  });
  const more = matches.length > rowLimit ? [el("button", { type: "button", onclick }, `Show more (${rowLimit} of ${matches.length})`)] : [];
  const counts = Object.entries(Object.groupBy(job.forms, (form) => verdicts.get(form)[0][0]));
  $("job-counts").textContent = counts.map(([word, forms]) => `${forms.length} ${word}`).join(", ");
  const header = ["Member", "Verdict", "Governing check", "Ratio", "Strength", ""];
  $("members").replaceChildren(table(header, rows, [3]), ...more, ...listing("Notes", job.notes));
}

// Loads the stored job, or starts one with `example`. `open` is called whenever another member must be shown.
export async function start(example, open) {
  onOpen = open;
  job = (await loadFromBrowser("job")) ?? { ...job, forms: [example] };
  const file = (route, name) => action(async () => download(await post(route, { forms: job.forms, notes: job.notes }), name));
  $("save-job").onclick = file("save-job", "job.toml");
  $("job-pdf").onclick = file("job-report", "job.pdf");
  $("job-brief").onclick = file("job-report?brief=true", "job-brief.pdf");
  $("job-workbook").onclick = file("job-workbook", "job.xlsx");
  $("job-filter").oninput = action(draw);
  $("add-member").onclick = () => {
    change({ forms: [...job.forms, { ...example, name: unusedName(nameOf(example)) }], current: job.forms.length });
    onOpen("name");
  };
  $("new-job").onclick = () => {
    if (!confirm(`Remove all ${job.forms.length} members, and start a new job?`)) return;
    change({ forms: [example], notes: [], current: 0, fresh: true });
    onOpen();
  };
  otherTabs.onmessage = async () => {
    const history = [...undoStack, job];
    job = await loadFromBrowser("job");
    undoStack = history;
    lastField = "";
    updateControls();
    onOpen(null);
  };
  updateControls();
}
