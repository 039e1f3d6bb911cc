// The job: its members, and its history for Undo. The browser stores the job, so it survives a reload.
import { $, control } from "./elements.js";
import { nameOf } from "./member.js";
import { postForJson } from "./requests.js";
import { loadFromBrowser, saveInBrowser } from "./storage.js";

const UNDO_STEPS = 200;
const VERSION = 2;

/** @type {Job} */
let job = { forms: [], notes: [], report: {}, new_members: {}, current: 0, fresh: true, version: VERSION };
/** @type {Job[]} */
let undoStack = [];
let lastField = "";
/** @type {ReturnType<typeof setTimeout> | undefined} */
let saving;
// Other browser tabs reload the job when it changes, so that one tab never overwrites the changes of another.
const otherTabs = new BroadcastChannel("soffit");

/** The summary of each form that has been checked. */
export const summaries = /** @type {WeakMap<Tree, Summary>} */ (new WeakMap());

export const whole = () => job;
export const current = () => job.forms[job.current];

function updateControls() {
  control("undo").disabled = !undoStack.length;
  $("tab-job").textContent = `Job (${job.forms.length})`;
}

function save() {
  updateControls();
  clearTimeout(saving);
  const delay = job.forms.length > 50 ? 300 : 0;
  saving = setTimeout(() => saveInBrowser("job", job).then(() => otherTabs.postMessage("")), delay);
}

/**
 * Changes the job, and records a step for Undo. All of the typing in one `field` counts as one step.
 * @type {(changes: Partial<Job>, field?: string) => void}
 */
export function change(changes, field = "") {
  if (!field || field !== lastField) undoStack = [...undoStack, job].slice(-UNDO_STEPS);
  job = { ...job, fresh: job.fresh && !changes.forms, ...changes };
  lastField = field;
  save();
}

/** @type {(form: Tree, field?: string) => void} */
export const edit = (form, field) => change({ forms: job.forms.with(job.current, form) }, field);

/**
 * Opens another member. That is not a step for Undo.
 * @param {number} index
 */
export function open(index) {
  job = { ...job, current: index };
  lastField = "";
  save();
}

/**
 * Adds members to the job, and opens the one at index `place` among them.
 * @type {(forms: Tree[], notes?: string[], options?: {place?: number, fresh?: boolean}) => void}
 */
export function add(forms, notes = [], { place = 0, fresh = false } = {}) {
  const before = job.fresh ? [] : job.forms;
  const allNotes = [...new Set([...job.notes, ...notes])];
  change({
    forms: [...before, ...forms],
    notes: allNotes,
    current: before.length + place,
    fresh: fresh && !before.length,
  });
}

export function undo() {
  job = undoStack.pop() ?? job;
  lastField = "";
  save();
}

/**
 * A mark like `name` that no member has, such as B2 for B1.
 * @param {string} name
 */
export function unusedName(name) {
  const names = new Set(job.fresh ? [] : job.forms.map(nameOf));
  const [, stem, digits] = /^(.*?)(\d*)$/s.exec(name) ?? [];
  let candidate = name;
  for (let number = Number(digits || 1) + 1; names.has(candidate); number += 1) {
    candidate = `${stem}${digits ? "" : " "}${number}`;
  }
  return candidate;
}

/** The job that the browser has stored. One that an earlier release stored gets this release's forms. */
async function stored() {
  const kept = await loadFromBrowser("job");
  if (!kept || kept.version === VERSION) return kept;
  return { ...job, ...kept, forms: await postForJson("upgraded", { forms: kept.forms }) };
}

/**
 * Loads the stored job, or starts one with `example`. `reload` is called when another browser tab changes the job.
 * @type {(example: Tree, reload: () => void) => Promise<void>}
 */
export async function start(example, reload) {
  job = (await stored()) ?? { ...job, forms: [example] };
  otherTabs.onmessage = async () => {
    const history = [...undoStack, job];
    job = await stored();
    undoStack = history;
    lastField = "";
    updateControls();
    reload();
  };
  updateControls();
}
