// Shows the results that the server sends. The server formats every number and decides every verdict.
import { $, badge, button, capitalised, el, listing, marked, note, table } from "./elements.js";

/** @param {boolean} isStale */
export function dimDrawings(isStale) {
  for (const id of ["elevation", "figures"]) $(id).classList.toggle("stale", isStale);
}

/**
 * Fills the banner at the top of the page. `tone` is the status whose colour it takes.
 * @type {(words: string, tone: string, headline?: string, ratios?: Checked["ratios"]) => void}
 */
function showVerdict(words, tone, headline = "", ratios = []) {
  $("verdict").dataset.status = tone;
  $("status").textContent = words;
  $("headline").textContent = headline;
  $("ratios").replaceChildren(
    ...ratios.map(({ name, status, ratio }) =>
      el("span", { "data-status": status }, name, el("strong", {}, marked(status).replace(status, ratio)))
    ),
  );
}

/** Hides the verdict and dims the results, because they are those of earlier inputs. */
export function showWaiting() {
  showVerdict("Checking…", "waiting");
  for (const id of ["checks", "details"]) $(id).classList.add("stale");
  dimDrawings(true);
}

/** @param {CheckRow[]} rows */
function checkTables(rows) {
  /** @param {CheckRow} row */
  const cells = (row) => {
    const bar = el("span", { className: "bar", "data-status": row.status, "aria-hidden": true });
    bar.append(el("span", { style: `width: ${Math.min(Number(row.ratio), 1) * 100}%` }));
    const figures = [row.where, `${row.value} ${row.limit}`.trim()].filter(Boolean).join(" · ");
    const title = el(row.governs ? "strong" : "span", {}, row.title);
    return [
      el("span", { title: [row.clause, row.note].filter(Boolean).join(": ") }, title, el("small", {}, figures)),
      row.ratio ? el("span", { className: "ratio" }, bar, row.ratio) : "",
      badge(row.status),
    ];
  };
  return ["Service", "Strength"].flatMap((name) => {
    const group = rows.filter((row) => row.of_strength === (name === "Strength"));
    return group.length ? [table([name, "Ratio", "Result"], group.map(cells), [1])] : [];
  });
}

/** @param {TextTable} grid */
const figureTable = ({ title, header, rows }) =>
  table(header, rows, [...header.keys()].slice(title === "Sections" ? 2 : 1));

/** @param {Checked} result */
export function showResult(result) {
  const { summary, checks = [], leading = [], cautions = [], required = [], tables = [], lists = {} } = result;
  showVerdict(marked(summary.verdict).toUpperCase(), summary.tone, result.headline, result.ratios);
  const open = $("checks").querySelector("details")?.open ?? false;
  const all = el("details", { open }, el("summary", {}, `All ${checks.length} checks`), ...checkTables(checks));
  $("checks").replaceChildren(
    ...(cautions.length ? [el("div", { className: "cautions" }, ...listing("Warnings", cautions))] : []),
    ...required.flatMap((grid) => [el("h2", {}, grid.title), figureTable(grid)]),
    ...(result.note ? [note(result.note)] : []),
    ...listing("The design", result.design ?? []),
    ...checkTables(leading),
    ...(leading.length < checks.length ? [all] : []),
  );
  const listings = Object.entries(lists).flatMap(([title, items]) => listing(title, items));
  $("details").replaceChildren(...tables.map(figureTable), ...listings);
  for (const id of ["checks", "details"]) $(id).classList.remove("stale");
}

/**
 * Lists the errors in place of the checks. The drawings stay, dimmed. Clicking an error calls `focus` with its key.
 * @type {(errors: InputError[], focus: (key: string) => void) => void}
 */
export function showInputErrors(errors, focus) {
  const others = errors.length > 1 ? ` (and ${errors.length - 1} more)` : "";
  showVerdict(marked("error").toUpperCase(), "error", `${errors[0].text}${others}`);
  const items = errors.map(({ key, text }) => (key ? button(text, () => focus(key), { className: "link" }) : text));
  $("checks").replaceChildren(...listing("Errors to correct", items));
  $("checks").classList.remove("stale");
  $("details").replaceChildren();
}

/**
 * The elevation goes above the grid. If the member has no bars, its factored moments go there too.
 * @param {Record<string, string>} figures SVG texts by caption.
 */
export function showFigures(figures) {
  /** @type {Record<string, HTMLElement[]>} */
  const drawn = { elevation: [], figures: [] };
  for (const [caption, source] of Object.entries(figures)) {
    const svg = new DOMParser().parseFromString(source, "image/svg+xml").documentElement;
    const isAbove = caption.startsWith("Elevation") || caption === "Factored moments";
    const width = Number(svg.getAttribute("width"));
    const shape = { className: width > 400 ? "wide" : "", style: `flex-grow: ${svg.getAttribute("height")}` };
    drawn[isAbove ? "elevation" : "figures"].push(el("figure", shape, el("figcaption", {}, caption), svg));
  }
  for (const [id, elements] of Object.entries(drawn)) $(id).replaceChildren(...elements);
  $("elevation").classList.toggle(
    "long",
    Object.keys(figures).filter((caption) => caption.startsWith("Elevation")).length > 1,
  );
  dimDrawings(false);
}

/**
 * The contents of the Fix tab. A proposal's Apply button calls `apply` with the changed form.
 * @type {(fixes: {note: string, proposals: Proposal[], cannot: string[]}, apply: (form: Tree) => void) => HTMLElement[]}
 */
export function fixView({ note: remark, proposals, cannot }, apply) {
  const rows = proposals.map(({ kind, description, added, summary, form }) => [
    el(
      "span",
      {},
      el("strong", {}, capitalised(kind)),
      el("div", {}, description),
      el("small", {}, added && `Adds ${added}`),
    ),
    el("span", {}, badge(summary.verdict, summary.tone), el("small", {}, `Ratio ${summary.ratio}`)),
    button("Apply", () => apply(form), { "aria-label": `Apply ${kind}` }),
  ]);
  const introduction = "Each row is the smallest change of its kind that makes the member pass. " +
    "The change that adds the least material is first.";
  const content = rows.length ? [note(introduction), table(["Change", "Result", ""], rows)] : [note(remark)];
  return [...content, ...listing("Changes that are not enough on their own", cannot)];
}

/** @param {TextTable & {notices: string[]}} comparison */
export function compareView({ title, header, rows, notices }) {
  const cells = rows.map((row) => row.map((cell, column) => ([1, 8].includes(column) ? badge(cell) : cell)));
  return [note(title), table(header, cells, [3, 4, 5, 6, 7, 9]), ...listing("Warnings", notices)];
}

/** @param {string} page */
export const workingView = (page) => [el("iframe", { title: "The calculation", sandbox: "", srcdoc: page })];
