// The form of the open member: the fields at the side, the grid, and each error beside its field.
import { $, capitalised, el } from "./elements.js";
import { forgetAddedRows, Grid } from "./grid.js";
import { Inputs } from "./inputs.js";
import { traitsOf } from "./member.js";
import { isFilled, isTable, pathOf } from "./tree.js";

/** @type {Description} */
let description;
/** @type {Inputs} */
let inputs;
/** @type {(key: string, value: string) => void} */
let chooseCodeOrType;
/** @type {InputError[]} */
let errors = [];
// Whether the user has opened or closed each folded group, by its title.
const folds = new Map();

const exposures = () => description.exposures[inputs.data.code] ?? [];

/** @param {PlacedNode} node */
const hasValue = (node) => isFilled(inputs.at(pathOf(node.key)));

/** @param {PlacedNode} node */
function field(node) {
  const path = pathOf(node.key);
  if (node.key === "cracking.exposure") {
    return inputs.field({ ...node, choices: exposures(), blank: exposures()[0] }, path);
  }
  if (!["code", "member"].includes(node.key)) return inputs.field(node, path);
  return inputs.field(node, path, { choose: (value) => chooseCodeOrType(node.key, value ?? "") });
}

/** @param {FieldGroup} group */
function fold({ title, fields, wide }) {
  const given = el("span", { className: "given" });
  inputs.keepFresh(() => (given.textContent = fields.some(hasValue) ? " · in use" : ""));
  const helped = fields.map((node) => {
    const heading = node.type === "list" ? el("strong", {}, node.label) : null;
    return el("div", { className: node.type }, heading, field(node), el("p", { className: "help" }, node.help));
  });
  const isLong = isFilled(inputs.data.moments?.at) && wide;
  const isNeeded = fields.some(hasValue) || Boolean(wide && inputs.data.member === "section");
  const summary = el("summary", {}, title, given);
  const element = el("details", { open: folds.get(title) ?? (isNeeded && !isLong) }, summary, el("div", {}, ...helped));
  summary.onclick = () => folds.set(title, !element.open);
  return element;
}

/** The paths of the values from a file that fit no field. */
function strayPaths() {
  const { span_rows, support_rows, panels, folds } = description;
  const nodes = [...span_rows, ...support_rows, ...[...panels, ...folds].flatMap((group) => group.fields)];
  /** @type {(table: Tree, path: Path, keys: string[], prefix?: string) => Path[]} */
  const inTable = (table, path, keys, prefix = "") =>
    Object.entries(table).flatMap(([name, value]) => {
      if (keys.includes(prefix + name) || !isFilled(value)) return [];
      const isKnownTable = isTable(value) && keys.some((key) => key.startsWith(`${prefix}${name}.`));
      return isKnownTable ? inTable(value, [...path, name], keys, `${prefix}${name}.`) : [[...path, name]];
    });
  /** @type {(name: string, rows: RowNode[]) => Path[]} */
  const inList = (name, rows) =>
    [...inputs.data[name].entries()].flatMap(([index, table]) =>
      inTable(table, [name, index], rows.map((row) => row.own))
    );
  const keys = ["spans", "joints", "design_notes", ...nodes.map((node) => node.key)];
  return [...inTable(inputs.data, [], keys), ...inList("spans", span_rows), ...inList("joints", support_rows)];
}

function draw() {
  const traits = traitsOf(inputs.data, exposures());
  /** @param {{when?: string[]}} node */
  const applies = ({ when = [] }) => when.every((trait) => traits[trait]);
  const grid = new Grid(inputs, description, applies);
  const panels = description.panels.map(({ title, fields }) => {
    const beside = description.span_rows.filter((row) => row.beside === title && !grid.has(row, "spans"));
    const shown = [...fields, ...beside].filter((node) => applies(node) || hasValue(node));
    return el("fieldset", { hidden: !shown.length }, el("legend", {}, title), ...shown.map(field));
  });
  const strays = strayPaths().map((path) => el("p", {}, inputs.stray(path)));
  const unknown = strays.length ? [el("fieldset", {}, el("legend", {}, "Not understood"), ...strays)] : [];
  const groups = description.folds.filter((group) => applies(group) || group.fields.some(hasValue));
  $("side").replaceChildren(...unknown, ...panels, ...groups.filter((group) => !group.wide).map(fold));
  $("grid").replaceChildren(...grid.draw(), ...groups.filter((group) => group.wide).map(fold));
  showErrors(errors);
}

const controls = () => /** @type {HTMLInputElement[]} */ ([...$("form").querySelectorAll("[name]")]);

/**
 * The input that an error's key refers to, or the nearest one if the key has no input of its own.
 * @param {string} key
 */
function inputFor(key) {
  const all = controls();
  const lastSupport = inputs.data.joints.length;
  const wanted = key
    .replace(/^joints\.(?!\d)/, "every_joint.")
    .replace(/^bars\.left\./, "joints.1.bars.")
    .replace(/^bars\.right\./, `joints.${lastSupport}.bars.`);
  if (["span", "clear_span"].includes(key) && !inputs.data[key]) {
    const lengths = all.filter((input) => input.name.endsWith(`.${key}`));
    if (lengths.length) return lengths.find((input) => !input.value) ?? lengths[0];
  }
  const around = all.filter((input) => `${wanted}.`.startsWith(`${input.name}.`));
  return around.at(-1) ?? all.find((input) => key && input.name.startsWith(`${wanted}.`));
}

/**
 * Shows each error beside its input, and clears the earlier errors.
 * @param {InputError[]} current
 */
export function showErrors(current) {
  errors = current;
  for (const message of $("form").querySelectorAll(".error")) message.textContent = "";
  for (const input of $("form").querySelectorAll("[aria-invalid]")) {
    input.removeAttribute("aria-invalid");
    input.removeAttribute("aria-describedby");
  }
  for (const { key, message = "" } of errors) {
    const input = inputFor(key);
    const beside = input?.closest(".field, .row")?.querySelector(":scope > .error");
    if (!input || !beside) continue;
    beside.textContent = `${beside.textContent} ${capitalised(message)}${/[.?]$/.test(message) ? "" : "."}`.trim();
    input.setAttribute("aria-invalid", "true");
    input.setAttribute("aria-describedby", beside.id);
  }
}

/** @param {string} key */
export function focus(key) {
  const input = inputFor(key);
  input?.closest("details")?.setAttribute("open", "");
  input?.focus();
}

/**
 * Shows the defaults that the server has calculated for the member.
 * @param {Partial<Checked>} checked
 */
export function showDefaults({ defaults = {}, remarks = {} }) {
  Object.assign(inputs, { defaults, remarks });
  inputs.refresh();
}

/**
 * Draws a member. With `isAnother`, the rows that were added for the previous member are dropped.
 * @type {(form: Tree, isAnother: boolean) => void}
 */
export function show(form, isAnother) {
  if (isAnother) {
    forgetAddedRows();
    Object.assign(inputs, { defaults: {}, remarks: {} });
  }
  errors = [];
  inputs.show(form);
}

/**
 * Sets up the form. `edit` is called on every change, and `choose` for a new code or member type.
 * @type {(described: Description, edit: (form: Tree, field: string) => void, choose: typeof chooseCodeOrType) => void}
 */
export function build(described, edit, choose) {
  description = described;
  chooseCodeOrType = choose;
  inputs = new Inputs("field", (form, field) => {
    // The notes of a design hold only while the member is as it was designed.
    const { design_notes: _, ...changed } = form;
    inputs.data = /^(name|report\.)/.test(field) ? form : changed;
    edit(inputs.data, field);
  }, draw);
  $("form").onsubmit = (event) => event.preventDefault();
}
