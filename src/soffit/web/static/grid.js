// The grid under the elevation. It has a column for each span and each support, and a first column that fills a row.
import { closeEditor, contentsOf, editorOf } from "./cells.js";
import { el, link, showAlert } from "./elements.js";
import { hasItemsAlong, hasOwnMoments, supportType, withAddedSpan, withListedSupports, withoutSpan } from "./member.js";
import { isFilled, pathOf } from "./tree.js";

/** @typedef {import("./inputs.js").Inputs} Inputs */
/** @typedef {import("./cells.js").Cell & {column: string}} PlacedCell */
/** @typedef {"spans" | "joints"} Table */

const ALONG_THE_MEMBER = "Positions under “All spans” are measured from the left end of the member. " +
  "They have not moved with the spans, so check them.";
const FILLS_ITS_ROW = "A value under “All” fills its row, except for the cells that you type in.";
const OWN_MOMENTS = "The forces are the moments from your analysis. To change a load or a support, analyse it again.";

// The keys of the rows that the user has added, or has typed in. They stay until another member is opened.
const added = new Set();

export function forgetAddedRows() {
  added.clear();
  closeEditor();
}

export class Grid {
  /**
   * @param {Inputs} inputs
   * @param {Description} description
   * @param {(node: PlacedNode) => boolean} applies Whether a node is usual for this member.
   */
  constructor(inputs, description, applies) {
    this.inputs = inputs;
    this.form = inputs.data;
    this.applies = applies;
    this.rows = { spans: description.span_rows, joints: description.support_rows };
    this.isSingle = this.form.spans.length === 1;
  }

  /** @type {(node: RowNode, table: Table) => Path[]} */
  #ownPaths(node, table) {
    return [...this.form[table].keys()].map((index) => [table, index, ...pathOf(node.own)]);
  }

  /** @type {(node: RowNode, table: Table) => boolean} */
  #varies(node, table) {
    return this.#ownPaths(node, table).some((path) => isFilled(this.inputs.at(path)));
  }

  /** @type {(node: RowNode, table: Table) => boolean} */
  has(node, table) {
    if (added.has(node.key) || this.#varies(node, table)) return true;
    return !node.beside && (this.applies(node) || isFilled(this.inputs.at(pathOf(node.key))));
  }

  /**
   * The CSS columns of a span's or a support's cell. A support is centred on the line between its two spans.
   * @type {(table: Table, index: number) => string}
   */
  #column(table, index) {
    if (table === "joints") return `${3 + 2 * index} / span 2`;
    return `${4 + 2 * index} / span 2`;
  }

  /** @type {(node: RowNode) => PlacedCell[]} */
  #spanCells(node) {
    const shared = pathOf(node.key);
    const isShared = isFilled(this.inputs.at(shared));
    const paths = this.#ownPaths(node, "spans");
    if (this.isSingle && !(isShared && this.#varies(node, "spans"))) {
      const path = this.#varies(node, "spans") ? paths[0] : shared;
      const defaultKey = node.type === "list" ? `spans.1.${node.own}` : node.key;
      return [{ node, path, owner: "", column: "2 / -1", options: { defaultKey } }];
    }
    const own = paths.map((path, index) => ({
      node,
      path,
      owner: `Span ${index + 1}`,
      shared: node.along ? undefined : shared,
      column: this.#column("spans", index),
    }));
    if (!node.along) return [{ node, path: shared, owner: "", column: "2" }, ...own];
    const along = { ...node, help: "In this column, positions are measured from the left end of the whole member." };
    return isShared ? [{ node: along, path: shared, owner: "", column: "2" }, ...own] : own;
  }

  /** @type {(node: RowNode) => PlacedCell[]} */
  #supportCells(node) {
    const shared = pathOf(node.key);
    const paths = this.#ownPaths(node, "joints");
    const own = paths.flatMap((path, index) => {
      const isInner = 0 < index && index < paths.length - 1;
      const isNeeded = node.only_at_ends ? !isInner : supportType(this.form, index) !== "free";
      const cell = { node, path, owner: `Support ${index + 1}`, shared, column: this.#column("joints", index) };
      return isNeeded || isFilled(this.inputs.at(path)) ? [cell] : [];
    });
    return [{ node, path: shared, owner: "", column: "2" }, ...own];
  }

  /**
   * A single span may have a named type, such as "simple". Choosing the type of one end replaces that name.
   * @type {(node: RowNode) => PlacedCell[]}
   */
  #supportTypeCells(node) {
    const { inputs } = this;
    const own = this.#ownPaths(node, "joints").map((path, index) => {
      /** @param {string} type */
      const choose = (type) => {
        inputs.data = withListedSupports(inputs.data);
        inputs.change([[path, type ?? "pin"]]);
      };
      const options = { inherited: () => supportType(inputs.data, index) ?? "", choose };
      const ofEnd = { ...node, label: "Support type", choices: node.own_choices };
      return { node: ofEnd, path, owner: `Support ${index + 1}`, column: this.#column("joints", index), options };
    });
    if (!this.isSingle && !this.form.supports) return own;
    /** @param {string} name */
    const choose = (name) => {
      if (!name) inputs.data = withListedSupports(inputs.data);
      inputs.change(
        name ? [[["supports"], name], ...own.map(({ path }) => /** @type {[Path, Tree]} */ ([path, undefined]))] : [],
      );
    };
    return [{ node, path: ["supports"], owner: "", column: "2", options: { choose } }, ...own];
  }

  /** @type {(node: RowNode, table: Table) => HTMLElement} */
  #row(node, table) {
    const { inputs } = this;
    const ofSupports = node.own_choices ? this.#supportTypeCells : this.#supportCells;
    const cells = (table === "spans" ? this.#spanCells : ofSupports).call(this, node);
    const measured = node.fields?.find((field) => field.name === node.main) ?? node;
    const row = el(
      "div",
      { className: "row" },
      el("span", { className: "name" }, node.label, " ", inputs.unitLabel(measured)),
      ...cells.map((cell) =>
        el("span", { className: "cell", style: `grid-column: ${cell.column}` }, ...contentsOf(inputs, cell))
      ),
      el("p", { className: "error", id: `error-row-${node.key}` }),
      ...cells.map((cell) => editorOf(inputs, cell)),
    );
    // A row that is being typed in must not disappear when its last value is cleared.
    row.oninput = () => added.add(node.key);
    return row;
  }

  /** @type {(cells: [string, ...(Node | string | null)[]][]) => HTMLElement} */
  #heading(cells) {
    const titles = cells.map(([column, ...text]) => el("span", { style: `grid-column: ${column}` }, ...text));
    return el("div", { className: "row heading" }, ...titles);
  }

  /** @type {(form: Tree, focusOn?: Path) => void} */
  #reshape(form, focusOn) {
    closeEditor();
    if (hasItemsAlong(this.inputs.data)) showAlert(ALONG_THE_MEMBER);
    this.inputs.data = form;
    this.inputs.change([], focusOn);
  }

  #spanHeading() {
    const { inputs } = this;
    const count = this.form.spans.length;
    const hasOverhang = supportType(this.form, count) === "free";
    const add = link(
      "+ Add a span",
      "Add a span",
      () => this.#reshape(withAddedSpan(inputs.data), ["spans", hasOverhang ? count - 1 : count, "span"]),
    );
    if (this.form.member === "section") return this.#heading([["2 / -1", "Section"]]);
    if (this.isSingle) return this.#heading([["1", isFilled(this.form.moments) ? null : add], ["2 / -1", "Span"]]);
    /** @type {[string, ...(Node | string)[]][]} */
    const spans = [...this.form.spans.keys()].map((index) => [
      this.#column("spans", index),
      `Span ${index + 1} `,
      link("✕", `Remove span ${index + 1}`, () => this.#reshape(withoutSpan(inputs.data, index))),
    ]);
    return this.#heading([["1", add], ["2", "All spans"], ...spans]);
  }

  #supportHeading() {
    /** @type {[string, string][]} */
    const supports = [...this.form.joints.keys()].map((
      index,
    ) => [this.#column("joints", index), `Support ${index + 1}`]);
    return this.#heading([["2", "All supports"], ...supports]);
  }

  /** A drop-down list of the rows that are not shown. */
  #rowChooser() {
    /** @type {(label: string, table: Table, keep: (node: RowNode) => boolean) => HTMLElement | null} */
    const group = (label, table, keep) => {
      const nodes = this.rows[table].filter((node) => keep(node) && !this.has(node, table));
      const options = nodes.map((node) => el("option", { value: node.key }, node.label));
      return options.length ? el("optgroup", { label }, ...options) : null;
    };
    const select = el(
      "select",
      { id: "add-row", "aria-label": "Add a row" },
      el("option", { value: "" }, "+ Add a row…"),
      group("Loads", "spans", (node) => !node.beside && node.key.startsWith("loads.") && !hasOwnMoments(this.form)),
      group("Bars", "spans", (node) => node.key.startsWith("bars.")),
      group("Sizes", "spans", (node) => !node.beside && !/^(loads|bars)\./.test(node.key)),
      group("Supports", "joints", () => true),
      group("Different in each span", "spans", (node) => Boolean(node.beside) && !this.isSingle),
    );
    select.onchange = () => {
      added.add(select.value);
      this.inputs.redraw();
      const row = document.getElementById(`error-row-${select.value}`)?.parentElement;
      /** @type {HTMLElement | null | undefined} */ (row?.querySelector("[name]"))?.focus();
    };
    let rule = this.isSingle ? "" : FILLS_ITS_ROW;
    if (hasOwnMoments(this.form) && this.form.member !== "section") rule = OWN_MOMENTS;
    return el("p", { className: "toolbar" }, select, el("span", { className: "note" }, rule));
  }

  draw() {
    /** @param {Table} table */
    const rowsOf = (table) =>
      this.rows[table].filter((node) => this.has(node, table)).map((node) => this.#row(node, table));
    const supports = rowsOf("joints");
    const rows = [
      this.#spanHeading(),
      ...rowsOf("spans"),
      ...(supports.length ? [this.#supportHeading(), ...supports] : []),
    ];
    const grid = el("div", { className: "rows", style: `--halves: ${2 * this.form.joints.length}` }, ...rows);
    grid.classList.toggle("single", this.isSingle);
    return [grid, this.#rowChooser()];
  }
}
