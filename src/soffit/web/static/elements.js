// Builds the page's elements. Text is always set as text, never as markup.

/** @typedef {Node | string | null} Child */

/** @param {string} id */
export const $ = (id) => /** @type {HTMLElement} */ (document.getElementById(id));

/** @param {string} id */
export const control = (id) => /** @type {HTMLInputElement} */ ($(id));

/**
 * Creates an element with properties and children. A child that is null is left out.
 * @template {keyof HTMLElementTagNameMap} Name
 * @param {Name} name
 * @param {Record<string, unknown>} properties
 * @param {Child[]} children
 */
export function el(name, properties = {}, ...children) {
  const element = document.createElement(name);
  for (const [key, value] of Object.entries(properties)) {
    if (key in element && !["list", "style"].includes(key)) Object.assign(element, { [key]: value });
    else element.setAttribute(key, String(value));
  }
  element.append(...children.filter((child) => child !== null));
  return element;
}

/** @type {(text: Child, onclick: () => unknown, more?: Record<string, unknown>) => HTMLButtonElement} */
export const button = (text, onclick, more = {}) => el("button", { type: "button", onclick, ...more }, text);

/**
 * A button that looks like a link. `label` is its tooltip and its accessible name.
 * @type {(text: Child, label: string, onclick: () => unknown) => HTMLButtonElement}
 */
export const link = (text, label, onclick) =>
  button(text, onclick, { className: "link", "aria-label": label, title: label });

/** @param {string} text */
export const capitalised = (text) => text.slice(0, 1).toUpperCase() + text.slice(1);

/** @type {(count: number, noun: string) => string} */
export const counted = (count, noun) => `${count} ${noun}${count === 1 ? "" : "s"}`;

/** @type {Record<string, string>} */
const MARKS = { pass: "✓", fail: "✕", error: "!", incomplete: "?", "pass in service": "?", "not checked": "?" };

/** @param {string} status */
export const marked = (status) => `${MARKS[status] ?? ""} ${status}`.trim();

/** @type {(words: string, tone?: string) => Child} */
export const badge = (words, tone = words) =>
  words ? el("span", { className: "badge", "data-status": tone }, marked(words)) : "";

/**
 * A table. The columns whose indices are in `numeric` are aligned to the right.
 * @type {(header: Child[], rows: Child[][], numeric?: number[]) => HTMLElement}
 */
export function table(header, rows, numeric = []) {
  /** @type {(name: "td" | "th", cells: Child[]) => HTMLElement} */
  const line = (name, cells) =>
    el("tr", {}, ...cells.map((cell, index) => el(name, { className: numeric.includes(index) ? "figure" : "" }, cell)));
  const body = el("tbody", {}, ...rows.map((row) => line("td", row)));
  return el("div", { className: "table" }, el("table", {}, el("thead", {}, line("th", header)), body));
}

/**
 * A heading and a bulleted list, or nothing if there are no items.
 * @type {(title: string, items: Child[]) => HTMLElement[]}
 */
export const listing = (title, items) =>
  items.length ? [el("h2", {}, title), el("ul", {}, ...items.map((item) => el("li", {}, item)))] : [];

/** @param {string} text */
export const note = (text) => el("p", { className: "note" }, text);

/**
 * How many members have each verdict.
 * @param {Summary[]} summaries
 */
export function verdictCounts(summaries) {
  const groups = Map.groupBy(summaries, (summary) => summary.verdict);
  return [...groups].map(([verdict, members]) => `${members.length} ${verdict}`).join(", ");
}

/**
 * Shows a message at the top of the page. An empty text hides the message.
 * @param {string} text
 */
export function showAlert(text) {
  $("alert-text").textContent = text;
  $("alert").hidden = !text;
}

/**
 * Wraps an event handler so that any error from it is shown at the top of the page.
 * @template {unknown[]} Values
 * @param {(...values: Values) => unknown} run
 * @returns {(...values: Values) => Promise<void>}
 */
export const action = (run) => async (...values) => {
  showAlert("");
  try {
    await run(...values);
  } catch (error) {
    showAlert(/** @type {Error} */ (error).message);
  }
};

/**
 * Asks a question in a dialog. Resolves to the choice that is clicked, or to "" for Cancel.
 * @type {(question: Child[], choices: string[]) => Promise<string>}
 */
export function ask(question, choices) {
  const dialog = el("dialog", {}, ...question);
  const buttons = choices.map((choice, index) =>
    button(choice, () => dialog.close(choice), { className: index ? "" : "primary" })
  );
  dialog.append(el("p", { className: "toolbar" }, ...buttons, button("Cancel", () => dialog.close(""))));
  document.body.append(dialog);
  dialog.showModal();
  return new Promise((resolve) => {
    dialog.onclose = () => {
      dialog.remove();
      resolve(dialog.returnValue);
    };
  });
}

/**
 * Makes a button open the file chooser of a hidden input.
 * @type {(buttonId: string, inputId: string, use: (files: File[]) => unknown) => void}
 */
export function chooseFiles(buttonId, inputId, use) {
  const input = control(inputId);
  $(buttonId).onclick = () => input.click();
  input.onchange = action(() => {
    const files = [...input.files ?? []];
    input.value = "";
    return files.length && use(files);
  });
}
