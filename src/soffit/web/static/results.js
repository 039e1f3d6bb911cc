// Shows the results that the server sends. The server formats every number and decides every verdict.
import { $, badge, el, listing, marked, note, table } from "./tools.js";

// Fills the banner at the top of the page. `tone` is the status whose colour it takes.
export function showVerdict(status, headline = "", tone = status) {
  $("verdict").dataset.status = tone;
  $("status").textContent = status === "waiting" ? "Checking…" : marked(status).toUpperCase();
  $("headline").textContent = headline;
}

function checkTable(rows) {
  const ratio = (row) => {
    if (!row.ratio) return "";
    const bar = el("span", { className: "bar", "data-status": row.status, "aria-hidden": true }, el("span"));
    bar.firstChild.style.width = `${Math.min(Number(row.ratio), 1) * 100}%`;
    return el("span", { className: "ratio" }, bar, row.ratio);
  };
  const title = (row) => el(row.governs ? "strong" : "span", { title: row.note }, row.title);
  const cells = rows.map((row) => [title(row), row.where, row.value, row.limit, ratio(row), badge(row.status), row.clause]);
  const checks = table(["Check", "At", "Value", "Limit", "Ratio", "Result", "Clause"], cells, [2, 3, 4]);
  checks.classList.add("checks");
  return checks;
}

export function showResult(result) {
  showVerdict(result.verdict[0], result.headline, result.verdict[1]);
  const all = el("details", {}, el("summary", {}, `All ${result.checks.length} checks`), checkTable(result.checks));
  const cautions = el("div", { className: "cautions" }, ...listing("Warnings", result.cautions));
  const more = result.leading.length < result.checks.length ? [all] : [];
  $("checks").replaceChildren(...(result.cautions.length ? [cautions] : []), checkTable(result.leading), ...more);
  const tables = result.tables.map(({ title, header, rows }) =>
    table(header, rows, [...header.keys()].slice(title === "Sections" ? 2 : 1)));
  $("details").replaceChildren(...tables, ...Object.entries(result.lists).flatMap(([title, items]) => listing(title, items)));
}

// Lists the errors in place of the results. Clicking an error calls `focus` with its key.
export function showInputErrors(errors, focus) {
  const count = errors.length;
  showVerdict("error", `No verdict: correct ${count === 1 ? "the error" : `the ${count} errors`} listed under Results.`);
  const item = ({ key, text }) =>
    key ? el("button", { type: "button", className: "link", onclick: () => focus(key) }, text) : text;
  $("checks").replaceChildren(...listing("Errors to correct", errors.map(item)));
  $("figures").replaceChildren();
  $("elevation").replaceChildren();
  $("details").replaceChildren();
}

export function showFigures(figures) {
  const drawn = Object.entries(figures).map(([caption, source]) => {
    const svg = new DOMParser().parseFromString(source, "image/svg+xml").documentElement;
    const wide = svg.viewBox.baseVal.width > 400;
    return el("figure", { className: wide ? "wide" : "" }, el("figcaption", {}, caption), svg);
  });
  const elevation = drawn.filter((figure) => figure.firstChild.textContent.startsWith("Elevation"));
  $("figures").replaceChildren(...drawn.filter((figure) => !elevation.includes(figure)));
  $("elevation").replaceChildren(...elevation);
}

// The contents of the Fix tab. A proposal's Apply button calls `apply` with the changed form.
export function fixView({ note: remark, proposals, cannot }, apply) {
  const rows = proposals.map((proposal) => [
    proposal.kind[0].toUpperCase() + proposal.kind.slice(1),
    proposal.description,
    proposal.added,
    badge(proposal.status),
    proposal.ratio,
    badge(proposal.strength),
    el("button", { type: "button", "aria-label": `Apply ${proposal.kind}`, onclick: () => apply(proposal.form) }, "Apply"),
  ]);
  const introduction =
    "Each row is the smallest change of its kind that makes the member pass. " +
    "The change that adds the least material is first.";
  const header = ["Change", "To", "Adds", "Result", "Ratio", "Strength", ""];
  const content = rows.length ? [note(introduction), table(header, rows, [4, 6])] : [note(remark)];
  const reasons = Object.entries(cannot).map(([kind, reason]) => `${kind}: ${reason}`);
  return [...content, ...listing("Changes that are not enough on their own", reasons)];
}

export function compareView({ title, header, rows, notices }) {
  const cells = rows.map((row) => row.map((cell, column) => (cell && [1, 8].includes(column) ? badge(cell) : cell)));
  return [note(title), table(header, cells, [3, 4, 5, 6, 7, 9]), ...listing("Warnings", notices)];
}

export const workingView = (page) => [el("iframe", { title: "The calculation", sandbox: "", srcdoc: page })];
