// Draws the inputs that the server describes (see nodes.py), and keeps them and their data in step.
import { capitalised, el, link } from "./elements.js";
import { isFilled, isTable, keyOf, valueAt, withValue } from "./tree.js";

const BARE_NUMBER = /^[+-]?[\d.,]*\d$/;

/**
 * @typedef {object} InputOptions
 * @property {string} [label] Its accessible name.
 * @property {() => Tree} [inherited] The value that applies while it is blank.
 * @property {string} [defaultKey] The key of its default among those that the server sends.
 * @property {(choice: Tree) => void} [choose] What to do with a choice, in place of setting the value.
 */

/**
 * The text to show for a value that has `unit` beside it.
 * @type {(value: Tree, unit: string) => string}
 */
export function withoutUnit(value, unit) {
  const typed = String(value ?? "");
  const number = typed.endsWith(unit) ? typed.slice(0, typed.length - unit.length).trim() : "";
  if (unit && BARE_NUMBER.test(number)) return number;
  // In a member file, a percentage that is a plain number is a fraction: 0.25 means 25%.
  if (unit === "%" && BARE_NUMBER.test(typed)) return `${+(100 * Number(typed.replace(",", "."))).toPrecision(12)}`;
  return typed;
}

/** @param {Tree} choice */
const inWords = (choice) => (typeof choice === "boolean" ? (choice ? "yes" : "no") : String(choice));

/** A set of inputs for one tree of data. Typing never redraws them, so that the focus and the caret stay. */
export class Inputs {
  /** @type {Tree} */
  data = {};
  /** The defaults that the server has calculated, and its remarks on fields, by key. */
  defaults = /** @type {Record<string, string>} */ ({});
  remarks = /** @type {Record<string, string>} */ ({});
  /** @type {(() => void)[]} */
  #refreshers = [];
  #system = 0;

  /**
   * @param {string} prefix It starts the id of each input.
   * @param {(data: Tree, field: string) => void} onEdit `field` is the key that was typed in, or else empty.
   * @param {() => void} draw
   */
  constructor(prefix, onEdit, draw) {
    this.prefix = prefix;
    this.onEdit = onEdit;
    this.draw = draw;
  }

  /** 0 for SI units, or 1 for US units. */
  get system() {
    const { units, concrete, fc } = this.data;
    const strength = String(concrete?.fc ?? fc ?? "");
    // While the strength is blank, as it is when it is typed again, the units stay as they were.
    if (units || /[a-z]/i.test(strength)) this.#system = Number(units ? units === "US" : /[pk]si/i.test(strength));
    return this.#system;
  }

  /** @param {Path} path */
  at = (path) => valueAt(this.data, path);

  /** @param {Tree} data */
  show(data) {
    this.data = data;
    this.redraw();
  }

  redraw() {
    const focused = document.activeElement?.id;
    this.#refreshers = [];
    this.draw();
    if (focused?.startsWith(`${this.prefix}-`)) document.getElementById(focused)?.focus();
  }

  /**
   * Calls `refresh` now, and whenever the data or the defaults change.
   * @param {() => void} refresh
   */
  keepFresh(refresh) {
    this.#refreshers.push(refresh);
    refresh();
  }

  refresh() {
    for (const refresh of this.#refreshers) refresh();
  }

  /** @type {(path: Path, value: Tree) => void} */
  type(path, value) {
    this.data = withValue(this.data, path, value);
    this.onEdit(this.data, keyOf(path));
    this.refresh();
  }

  /**
   * Applies changes that may alter the layout, then moves the focus to the first input under `focusOn`.
   * @type {(changes: [Path, Tree][], focusOn?: Path) => void}
   */
  change(changes, focusOn) {
    this.data = changes.reduce((tree, [path, value]) => withValue(tree, path, value), this.data);
    this.onEdit(this.data, "");
    this.redraw();
    if (focusOn) this.focus(focusOn);
  }

  /** @param {Path} path */
  idOf = (path) => `${this.prefix}-${keyOf(path)}`;

  /** @param {Path} path */
  focus(path) {
    const id = this.idOf(path);
    const inside = /** @type {HTMLElement | null} */ (document.querySelector(`[id^="${id}."]`));
    (inside ?? document.getElementById(id))?.focus();
  }

  /**
   * The unit of a number that is typed with none. On a slab, or with a tributary width, a load is a pressure.
   * @param {InputNode} node
   */
  unitOf(node) {
    const { member, loads, spans } = this.data;
    const tables = [loads, ...(spans ?? []).map((/** @type {Tree} */ span) => span.loads)];
    const hasWidth = tables.some((table) => isFilled(table?.tributary_width) || isFilled(table?.panels));
    const isPressure = node.spread && (hasWidth || /^(bridge )?slab$/.test(member ?? ""));
    return (isPressure ? ["kPa", "psf"] : node.units)?.[this.system] ?? "";
  }

  /**
   * Gives an input or a button the name of its value, and its line of help.
   * @template {HTMLElement} Control
   * @param {Control} element
   * @param {InputNode} node
   * @param {Path} path
   * @param {string} [label]
   */
  named(element, node, path, label) {
    Object.assign(element, { id: this.idOf(path), name: keyOf(path), title: node.help });
    element.dataset.help = `${node.label}: ${node.help}`;
    if (label) element.setAttribute("aria-label", label);
    return element;
  }

  /**
   * A text input for whatever `read` returns. `write` takes the text, with the unit added to a bare number.
   * @type {(node: InputNode, read: () => Tree, write: (text: string) => void, options: InputOptions) => HTMLInputElement}
   */
  textBox(node, read, write, { inherited, defaultKey = "" }) {
    const input = el("input", { type: "text", spellcheck: false, autocapitalize: "off" });
    let written = "";
    input.oninput = () => {
      const unit = this.unitOf(node);
      const number = input.value.trim().replace(/\.$/, "");
      written = unit && BARE_NUMBER.test(number) ? `${number} ${unit}` : input.value;
      write(written);
    };
    this.keepFresh(() => {
      const unit = this.unitOf(node);
      const isBeingTyped = document.activeElement === input && read() === written;
      if (!isBeingTyped) input.value = withoutUnit(read(), unit);
      const fromRow = withoutUnit(inherited?.(), unit);
      input.placeholder = fromRow || (this.defaults[defaultKey] ?? node.hints?.[this.system] ?? "");
      input.classList.toggle("inherits", Boolean(fromRow));
    });
    return input;
  }

  /** @type {(node: InputNode, path: Path, options: InputOptions) => HTMLSelectElement} */
  #dropDown(node, path, { inherited, defaultKey = "", choose }) {
    const value = this.at(path) ?? "";
    // A value that is not one of the choices is still shown, beside its error.
    const choices = [...new Set([...node.choices ?? [], ...(value === "" ? [] : [value])])];
    const blank = el("option", { value: "" });
    const options = choices.map((choice) => el("option", { selected: choice === value }, inWords(choice)));
    const select = el("select", {}, blank, ...options);
    select.onchange = () => {
      const chosen = choices[select.selectedIndex - 1];
      if (choose) choose(chosen);
      else this.change([[path, chosen]]);
    };
    select.classList.toggle("blank", value === "");
    this.keepFresh(() => {
      const otherwise = inherited?.() ?? this.defaults[defaultKey] ?? node.blank ?? "";
      blank.textContent = otherwise === "" ? "" : `(${inWords(otherwise)})`;
    });
    return select;
  }

  /**
   * The input of a value, with its list of suggestions if it has one.
   * @type {(node: InputNode, path: Path, options?: InputOptions) => HTMLElement[]}
   */
  input(node, path, options = {}) {
    if (typeof this.at(path) === "object" && this.at(path) !== null) return [this.stray(path)];
    const settings = { defaultKey: keyOf(path), ...options };
    const input = node.choices
      ? this.#dropDown(node, path, settings)
      : this.textBox(node, () => this.at(path), (text) => this.type(path, text), settings);
    this.named(input, node, path, options.label);
    if (!node.suggestions) return [input];
    input.setAttribute("list", `choices-${input.id}`);
    const suggestions = node.suggestions.map((word) => el("option", {}, word));
    return [input, el("datalist", { id: `choices-${input.id}` }, ...suggestions)];
  }

  /**
   * The unit to show beside an input. With a `path`, it is hidden while that value has a unit of its own.
   * @type {(node: InputNode, path?: Path) => HTMLElement}
   */
  unitLabel(node, path) {
    const label = el("span", { className: "unit", "aria-hidden": true });
    this.keepFresh(() => {
      const unit = this.unitOf(node);
      const value = path && this.at(path);
      label.textContent = isFilled(value) && withoutUnit(value, unit) === String(value) ? "" : unit;
    });
    return label;
  }

  /**
   * A labelled input, with room for its error.
   * @type {(node: InputNode, path: Path, options?: InputOptions) => HTMLElement}
   */
  field(node, path, options) {
    if (node.type === "list") return this.list(node, path, "");
    const remark = el("p", { className: "remark" });
    this.keepFresh(() => (remark.textContent = this.remarks[keyOf(path)] ?? ""));
    return el(
      "div",
      { className: "field" },
      el("label", { htmlFor: this.idOf(path) }, node.label),
      el("span", { className: "entry" }, ...this.input(node, path, options), this.unitLabel(node, path)),
      remark,
      el("p", { className: "error", id: `error-${this.idOf(path)}` }),
    );
  }

  /**
   * A value from a file that fits no field, with a button to remove it.
   * @param {Path} path
   */
  stray(path) {
    const remove = link("Remove", `Remove ${keyOf(path)}`, () => this.change([[path, undefined]]));
    return el("span", { className: "stray" }, `${keyOf(path)}: ${JSON.stringify(this.at(path))} `, remove);
  }

  /**
   * The items of a list, with buttons to add and remove them. `owner` starts each accessible name, such as "Span 2: ".
   * @type {(node: InputNode, path: Path, owner: string, startsWithOne?: boolean) => HTMLElement}
   */
  list(node, path, owner, startsWithOne = false) {
    const { fields = [], noun = "" } = node;
    // Typing does not redraw the list, so a click must read it again.
    /** @type {() => Tree[]} */
    const items = () => this.at(path) ?? (startsWithOne ? [{}] : []);
    if (!Array.isArray(items())) return this.stray(path);
    const rows = items().map((item, index) => {
      const name = `${owner}${capitalised(noun)} ${index + 1}`;
      const remove = link("✕", `Remove ${name}`, () => this.change([[path, items().toSpliced(index, 1)]]));
      const known = fields.map((field) => field.name);
      const cells = isTable(item)
        ? [
          ...fields.map((field) =>
            this.field(field, [...path, index, field.name], { label: `${name}: ${field.label}` })
          ),
          ...Object.keys(item).filter((key) => !known.includes(key)).map((key) => this.stray([...path, index, key])),
        ]
        : [el("span", {}, String(item))];
      return el("div", { className: "item" }, el("div", { className: "cells" }, ...cells), remove);
    });
    const add = () => {
      const added = node.copies ? items().at(-1) ?? {} : {};
      this.change([[path, [...items(), added]]], [...path, items().length]);
    };
    const isFull = items().length >= (node.most ?? Infinity);
    const label = capitalised(`${owner}add a ${noun}`);
    return el("div", { className: "list" }, ...rows, isFull ? null : link(`+ Add a ${noun}`, label, add));
  }
}
