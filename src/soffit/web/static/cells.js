// One cell of the grid: an input, or a summary of a list, which opens the list's editor under its row.
import { button, el, link, note } from "./elements.js";
import { withoutUnit } from "./inputs.js";
import { isFilled, isTable, keyOf } from "./tree.js";

/** @typedef {import("./inputs.js").Inputs} Inputs */
/**
 * @typedef {object} Cell
 * @property {InputNode} node
 * @property {Path} path
 * @property {string} owner Its span or support, such as "Span 2". It is empty for a cell that fills its row.
 * @property {Path} [shared] The value that applies while the cell is blank.
 * @property {import("./inputs.js").InputOptions} [options]
 */

// The key of the list whose editor is open.
let editing = "";

export function closeEditor() {
  editing = "";
}

/** @param {Cell} cell */
const labelOf = ({ node, owner }) => (owner ? `${owner}: ${node.label}` : node.label);

/**
 * A list's items in a few words each. Items that are alike are counted.
 * @type {(inputs: Inputs, node: InputNode, items: Tree) => string}
 */
function summaryOf(inputs, node, items) {
  if (!Array.isArray(items)) return isFilled(items) ? JSON.stringify(items) : "";
  const lines = items.filter(isFilled).map((item) => {
    if (!isTable(item)) return String(item);
    return (node.fields ?? []).filter((field) => isFilled(item[field.name])).map((field) => {
      const unit = inputs.unitOf(field);
      const shown = withoutUnit(item[field.name], unit);
      const template = (field.short ?? "{}").replace(" {unit}", shown === item[field.name] ? "" : ` ${unit}`);
      return template.replace("{}", () => shown);
    }).join(" ");
  });
  const alike = Map.groupBy(lines, (line) => line);
  return [...alike].map(([line, { length }]) => (length > 1 ? `${length} of ${line}` : line)).join("\n");
}

/**
 * Whether a list can be shown as one text: its items have only their main field, and only layers may be several.
 * @type {(node: InputNode, items: Tree) => boolean}
 */
function isPlain(node, items = []) {
  if (!node.main || !Array.isArray(items) || (items.length > 1 && node.noun !== "layer")) return false;
  return items.every((item) =>
    isTable(item) && Object.keys(item).every((key) => key === node.main || !isFilled(item[key]))
  );
}

/** @type {(inputs: Inputs, cell: Cell) => void} */
function openEditor(inputs, { path }) {
  editing = editing === keyOf(path) ? "" : keyOf(path);
  inputs.redraw();
  inputs.focus(path);
}

/** @type {(inputs: Inputs, cell: Cell) => HTMLElement[]} */
function plainList(inputs, cell) {
  const { node, path, shared, options } = cell;
  const main = /** @type {InputNode} */ (node.fields?.find((field) => field.name === node.main));
  /** @param {Tree} items */
  const asText = (items) =>
    isPlain(node, items)
      ? (items ?? []).map((/** @type {Tree} */ item) => item[main.name]).join(" / ")
      : summaryOf(inputs, node, items);
  /** @param {string} text */
  const asItems = (text) =>
    (node.noun === "layer" ? text.split(/(?<=[^\d\s].*) \/ /) : [text]).map((part) => ({ [main.name]: part }));
  const input = inputs.textBox(
    { ...main, hints: node.hints },
    () => asText(inputs.at(path)),
    (text) => inputs.type(path, text ? asItems(text) : undefined),
    { defaultKey: keyOf(path), inherited: () => shared && asText(inputs.at(shared)), ...options },
  );
  inputs.named(input, node, path, labelOf(cell));
  input.onkeydown = (event) => void (event.altKey && event.key === "ArrowDown" && openEditor(inputs, cell));
  const details = link("…", `${labelOf(cell)}: enter ${node.noun} details (Alt+↓)`, () => openEditor(inputs, cell));
  details.tabIndex = -1;
  return [input, details];
}

/**
 * The named parts of a span's load are added to the load of all spans, so the cell shows both.
 * @type {(own: Tree, shared: Tree) => Tree}
 */
function withRowsParts(own, shared) {
  if (!Array.isArray(own) || !Array.isArray(shared)) return own;
  const parts = own.filter((part) => isFilled(part?.load) || isFilled(part?.name));
  if (parts.length < 2 && !isFilled(parts[0]?.name)) return own;
  const kept = shared.filter((part) => !part.name || !parts.some(({ name }) => name === part.name));
  return [...kept, ...parts.map((part) => ({ ...part, name: `+ ${part.name ?? ""}` }))];
}

/** @type {(inputs: Inputs, cell: Cell) => HTMLElement} */
function summaryButton(inputs, cell) {
  const { node, path, shared } = cell;
  const opener = button("", () => openEditor(inputs, cell), { "aria-expanded": editing === keyOf(path) });
  inputs.keepFresh(() => {
    const own = inputs.at(path);
    const fromRow = shared ? summaryOf(inputs, node, inputs.at(shared)) : "";
    const summary = summaryOf(inputs, node, shared ? withRowsParts(own, inputs.at(shared)) : own) ||
      (own && fromRow && !node.main ? "none" : "");
    opener.textContent = summary || fromRow || "+";
    opener.className = summary ? "summary" : "summary blank";
  });
  return inputs.named(opener, node, path, labelOf(cell));
}

/**
 * What goes in a cell.
 * @type {(inputs: Inputs, cell: Cell) => HTMLElement[]}
 */
export function contentsOf(inputs, cell) {
  const { node, path, shared, options } = cell;
  if (node.type === "value") {
    return inputs.input(node, path, { label: labelOf(cell), inherited: () => shared && inputs.at(shared), ...options });
  }
  const isText = editing !== keyOf(path) && isPlain(node, inputs.at(path));
  return isText ? plainList(inputs, cell) : [summaryButton(inputs, cell)];
}

/**
 * The editor of a cell's list, or null if it is not open.
 * @type {(inputs: Inputs, cell: Cell) => HTMLElement | null}
 */
export function editorOf(inputs, cell) {
  const { node, path, shared, owner } = cell;
  if (editing !== keyOf(path)) return null;
  const fromRow = shared && isFilled(inputs.at(shared)) ? inputs.at(shared) : undefined;
  const follows = fromRow && !node.main && !inputs.at(path);
  const done = button("Done", () => openEditor(inputs, cell));
  const reset = link("Use the row's value", `${labelOf(cell)}: use the row's value`, () => {
    closeEditor();
    inputs.change([[path, undefined]], path);
  });
  const contents = follows
    ? button(`Change for ${owner.toLowerCase()} only`, () => inputs.change([[path, fromRow]], path))
    : inputs.list(node, path, owner && `${owner}: `, true);
  const heading = el(
    "p",
    { className: "toolbar" },
    el("strong", {}, labelOf(cell)),
    fromRow && !follows ? reset : null,
    done,
  );
  return el("div", { className: "editor" }, heading, note(node.help), contents);
}
