// Helpers for requests, elements and storage. Text is always set as text, never as markup.

export const $ = (id) => document.getElementById(id);

// Creates an element with properties and children. A child that is null is left out.
export function el(name, properties = {}, ...children) {
  const element = document.createElement(name);
  for (const [key, value] of Object.entries(properties)) {
    if (key in element && key !== "list") element[key] = value;
    else element.setAttribute(key, value);
  }
  element.append(...children.filter((child) => child !== null));
  return element;
}

// A request that failed. Each of its `errors` has a `text`, and the `key` of the input that it is about.
export class RequestError extends Error {
  constructor(errors) {
    super(errors.map((error) => error.text).join("\n"));
    this.errors = errors;
  }
}

// Posts to one of the page's routes. A file or a string is sent as it is, and anything else as JSON.
export async function post(route, body) {
  const raw = body instanceof Blob || typeof body === "string";
  const request = raw ? { body } : { body: JSON.stringify(body), headers: { "Content-Type": "application/json" } };
  const failed = (text) => new RequestError([{ key: "", text }]);
  const response = await fetch(`/page/${route}`, { method: "POST", ...request }).catch(() => {
    throw failed("The Soffit server does not answer: run `soffit serve` again. Your inputs are kept.");
  });
  if (response.ok) return response;
  const reply = await response.json().catch(() => null);
  throw reply?.errors ? new RequestError(reply.errors) : failed(`Soffit could not complete the request (HTTP status ${response.status}).`);
}

export const postForJson = async (route, body) => (await post(route, body)).json();

// Shows a message at the top of the page. An empty text hides the message.
export function showAlert(text) {
  $("alert-text").textContent = text;
  $("alert").hidden = !text;
}

// Wraps an event handler so that any error from it is shown at the top of the page.
export const action = (run) => async (...values) => {
  showAlert("");
  try {
    await run(...values);
  } catch (error) {
    showAlert(error.message);
  }
};

// Saves a response as a file, and shows any warning that came with it.
export async function download(response, name) {
  const url = URL.createObjectURL(await response.blob());
  el("a", { href: url, download: name }).click();
  setTimeout(() => URL.revokeObjectURL(url), 60000);
  showAlert(decodeURIComponent(response.headers.get("X-Warning") ?? ""));
}

const MARKS = { pass: "✓", fail: "✕", error: "!", incomplete: "?", "pass in service": "?", "not checked": "?" };
export const marked = (status) => `${MARKS[status] ?? ""} ${status}`.trim();
export const badge = (words, tone = words) => el("span", { className: "badge", "data-status": tone }, marked(words));

// A table. The columns whose indices are in `numeric` are aligned to the right.
export function table(header, rows, numeric = []) {
  const line = (name, cells) =>
    el("tr", {}, ...cells.map((cell, i) => el(name, { className: numeric.includes(i) ? "figure" : "" }, cell)));
  const body = el("tbody", {}, ...rows.map((row) => line("td", row)));
  return el("div", { className: "table" }, el("table", {}, el("thead", {}, line("th", header)), body));
}

// A heading and a bulleted list, or nothing if there are no items.
export function listing(title, items) {
  if (!items.length) return [];
  return [el("h2", {}, title), el("ul", {}, ...items.map((item) => el("li", {}, item)))];
}

export const note = (text) => el("p", { className: "note" }, text);


function store(mode, use) {
  return new Promise((resolve) => {
    const opening = indexedDB.open("soffit", 1);
    opening.onupgradeneeded = () => opening.result.createObjectStore("kept");
    opening.onerror = () => resolve(null);
    opening.onsuccess = () => {
      const transaction = opening.result.transaction("kept", mode);
      const request = use(transaction.objectStore("kept"));
      transaction.oncomplete = () => resolve(request.result);
      transaction.onerror = () => resolve(null);
    };
  });
}

// Values that the browser stores, so that they survive a reload.
export const saveInBrowser = (name, value) => store("readwrite", (values) => values.put(value, name));
export const loadFromBrowser = (name) => store("readonly", (values) => values.get(name));
