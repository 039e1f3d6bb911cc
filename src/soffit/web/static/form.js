// The form: draws a member from the server's description of its keys (see form.py), and shows errors beside the fields.
import { $, el } from "./tools.js";

let description, member, listeners;
// Whether the user has opened or closed each folding panel, by path.
const folds = new Map();
const BARE_NUMBER = /^[+-]?[\d.,]*\d$/;

const valueAt = (path, tree = member) => path.reduce((node, name) => node?.[name], tree);
const isTable = (value) => value !== null && typeof value === "object" && !Array.isArray(value);
const isFilled = (value) =>
  typeof value === "object" && value !== null ? Object.values(value).some(isFilled) : ![undefined, ""].includes(value);
// A path as the server's dotted key, in which list items count from 1.
const keyOf = (path) => path.map((name) => (typeof name === "number" ? name + 1 : name)).join(".");
const isUS = () => (member.units ? member.units === "US" : /[pk]si/i.test(member.concrete?.fc ?? ""));

// A copy of the tree with one value changed. The original is left unchanged, for Undo.
function withValue(tree, [name, ...rest], value) {
  const list = typeof name === "number";
  const copy = list ? [...(Array.isArray(tree) ? tree : [])] : { ...(isTable(tree) ? tree : {}) };
  copy[name] = rest.length ? withValue(copy[name], rest, value) : value;
  if (copy[name] === undefined) delete copy[name];
  return copy;
}

// Applies [path, value] changes that alter the form's layout, then moves the focus to the path `focusOn`.
function changeAndRedraw(changes, focusOn) {
  member = changes.reduce((tree, [path, value]) => withValue(tree, path, value), member);
  listeners.edit(member, "");
  draw();
  if (focusOn) $("form").querySelector(`[id^="field-${keyOf(focusOn)}"]`)?.focus();
}

// A button that looks like a link. `label` is its tooltip and its accessible name.
const button = (text, label, onclick) =>
  el("button", { type: "button", className: "link", "aria-label": label, title: label, onclick }, text);

// Shows a value from a file that fits no field, with a button to remove it.
function strayValue(path, label) {
  const remove = button("Remove", `Remove ${keyOf(path)}`, () => changeAndRedraw([[path, undefined]]));
  const value = el("span", {}, JSON.stringify(valueAt(path)), " ", remove);
  return el("div", { className: "field stray" }, el("span", {}, label ?? keyOf(path)), value);
}

function choice(node, path) {
  const exposure = keyOf(path) === "cracking.exposure";
  const choices = [...(exposure ? description.exposures[member.code] ?? [] : node.choices)];
  const blank = exposure ? (choices.length ? `${choices[0]} (default, the mildest)` : "no classes in this code") : node.blank;
  const value = valueAt(path) ?? "";
  // A value that is not one of the choices is still shown, beside its error.
  if (value !== "" && !choices.includes(value)) choices.push(value);
  const words = (item) => ({ true: "yes", false: "no" })[item] ?? item;
  const offered = choices.filter((item) => words(item) !== blank);
  const options = offered.map((item) => el("option", { value: words(item), selected: item === value }, words(item)));
  const input = el("select", {}, el("option", { value: "" }, blank), ...options);
  input.onchange = () => {
    const chosen = offered[input.selectedIndex - 1];
    if (["code", "member"].includes(path[0])) listeners.choose(path[0], chosen ?? "");
    else if (path[0] === "supports") {
      // Choosing named supports, such as "simple", clears the support type of each end.
      const joints = member.joints.map(({ support, ...joint }) => (chosen ? joint : { ...joint, support }));
      changeAndRedraw([[path, chosen], [["joints"], joints]], path);
    } else changeAndRedraw([[path, chosen]], path);
  };
  return [input];
}

// The text to show in an input that has `unit` beside it.
function withoutUnit(typed, unit) {
  const number = typed.endsWith(unit) ? typed.slice(0, typed.length - unit.length).trim() : "";
  if (unit && BARE_NUMBER.test(number)) return number;
  // In a member file, a percentage that is a plain number is a fraction: 0.25 means 25%.
  if (unit === "%" && BARE_NUMBER.test(typed)) return `${100 * typed.replace(",", ".")}`;
  return typed;
}

// A text input. A number that is typed without a unit gets the unit shown beside the input.
function text(node, path) {
  const slab = node.spread && /^(bridge )?slab$/.test(member.member ?? "");
  const unit = (slab ? ["kPa", "psf"] : node.units)?.[isUS() ? 1 : 0] ?? "";
  const typed = String(valueAt(path) ?? "");
  const value = withoutUnit(typed, unit);
  const hint = node.hints?.[isUS() ? 1 : 0] ?? "";
  const input = el("input", { type: "text", value, placeholder: hint, spellcheck: false, autocapitalize: "off" });
  const shown = el("span", { className: "unit", "aria-hidden": true }, unit);
  const isBareNumber = () => BARE_NUMBER.test(input.value.trim());
  shown.hidden = input.value !== "" && (!isBareNumber() || value === typed);
  input.oninput = () => {
    shown.hidden = input.value !== "" && !isBareNumber();
    const before = isUS();
    member = withValue(member, path, unit && isBareNumber() ? `${input.value.trim()} ${unit}` : input.value);
    listeners.edit(member, keyOf(path));
    if (isUS() !== before) input.onblur = () => setTimeout(draw);
  };
  if (!node.suggestions) return [input, shown];
  input.setAttribute("list", `choices-${keyOf(path)}`);
  return [input, el("datalist", { id: `choices-${keyOf(path)}` }, ...node.suggestions.map((word) => el("option", {}, word)))];
}

function field(node, path, owner, ...after) {
  if (typeof valueAt(path) === "object" && valueAt(path) !== null) return strayValue(path, node.label);
  const [input, ...rest] = (node.choices ? choice : text)(node, path);
  const key = keyOf(path);
  Object.assign(input, { id: `field-${key}`, name: key });
  input.setAttribute("aria-describedby", `error-${key}`);
  if (owner) input.setAttribute("aria-label", `${owner}: ${node.label}`);
  const label = el("label", { htmlFor: input.id }, node.label);
  const error = el("p", { id: `error-${key}`, className: "error", hidden: true });
  return el("div", { className: "field" }, label, el("span", { className: "entry" }, input, ...rest, ...after), error);
}

// A folding panel. Its contents are drawn when it is first opened.
function fold(title, name, open, contents) {
  const element = el("details", { open: folds.get(name) ?? open }, el("summary", {}, title));
  const fill = () => element.open && element.children.length === 1 && element.append(...contents());
  element.firstChild.onclick = (event) => {
    event.preventDefault();
    element.open = !element.open;
    folds.set(name, element.open);
    fill();
  };
  fill();
  return element;
}

// Draws the nodes of the table at `path`. `owner` starts each input's accessible name, such as "Span 2".
function fields(nodes, path, owner) {
  const table = valueAt(path) ?? {};
  if (!isTable(table)) return [strayValue(path)];
  const several = member.spans.length > 1;
  const applies = (node) => {
    if (isFilled(table[node.name])) return true;
    if (node.several && !several) return false;
    if (node.single && several) return false;
    // Named supports replace the support type of each end.
    return !(node.name === "support" && path[0] === "joints" && member.supports);
  };
  const isShownFirst = (node) => !node.rare || isFilled(table[node.name]) || (node.fixed && !member.supports && member.member !== "section");
  const drawn = (node) => ({ value: field, group, list })[node.type](node, [...path, node.name], owner);
  const shown = nodes.filter((node) => applies(node) && isShownFirst(node));
  const rare = nodes.filter((node) => applies(node) && !isShownFirst(node));
  const strays = Object.keys(table).filter((name) => !nodes.some((node) => node.name === name));
  const more = rare.length ? [fold("More", `${keyOf(path)}+`, false, () => rare.map(drawn))] : [];
  more[0]?.classList.add("more");
  return [...shown.map(drawn), ...strays.map((name) => strayValue([...path, name])), ...more];
}

function group(node, path, owner) {
  const within = owner || (path[0] === "moments" && path.length > 1 ? node.label : "");
  const open = isFilled(valueAt(path)) || (node.open ?? !node.rare);
  return fold(node.label, keyOf(path), open, () => fields(node.fields, path, within));
}

// The changes to the supports when a span is added or removed. Named supports become a support type for each end.
function spanChanges(index, adding) {
  const ends = { cantilever: ["fixed", "free"], propped: ["fixed", "pin"], fixed: ["fixed", "fixed"] }[member.supports];
  const joints = member.joints.map((joint, n) => (member.supports ? { ...joint, support: ends?.[n] ?? "pin" } : joint));
  const last = joints.length - 1;
  if (!adding) joints.splice(index || 1, 1);
  else if (joints[last].support === "pin") joints.push({ support: "pin" });
  else joints.splice(last, 0, { support: "pin" });
  return [[["supports"], undefined], [["joints"], joints]];
}

function list(node, path, owner) {
  const items = valueAt(path) ?? [];
  if (!Array.isArray(items)) return strayValue(path, node.label);
  const isSpans = path[0] === "spans" && path.length === 1;
  const title = `${owner ? `${owner}: ` : ""}${node.label}`;
  const plain = node.main && items.length <= 1 && Object.keys(items[0] ?? {}).every((name) => name === node.main || (isSpans && name === "clear_span"));
  // Typing does not redraw the form, so a click must read the list again to get its latest values.
  const latestItems = () => valueAt(path) ?? [];
  const add = () => {
    const filled = node.main && !latestItems().length ? [{}] : latestItems();
    if (node.most === 1) return changeAndRedraw([[[...path, 0, "legs"], ""]], [...path, 0, "legs"]);
    changeAndRedraw([[path, [...filled, {}]], ...(isSpans ? spanChanges(0, true) : [])], [...path, filled.length]);
  };
  let addLabel = owner ? `${owner}: add a ${node.noun}` : `Add a ${node.noun}`;
  if (node.most === 1) addLabel = `${title}: enter the number of legs`;
  else if (node.main && !isSpans) addLabel = `${title}: add a ${node.noun}`;
  if (plain) {
    const main = { ...node.fields.find((child) => child.name === node.main), label: isSpans ? "Span" : node.label };
    const element = field(main, [...path, 0, node.main], owner, button("+", addLabel, add));
    return isSpans ? el("div", {}, element, field(node.fields[1], [...path, 0, "clear_span"], "")) : element;
  }
  const rows = items.map((_, index) => {
    const noun = `${node.noun[0].toUpperCase()}${node.noun.slice(1)} ${index + 1}`;
    const name = node.main && !isSpans ? `${title} ${index + 1}` : `${owner ? `${owner}: ` : ""}${noun}`;
    const changes = () => [[path, latestItems().filter((_, other) => other !== index)], ...(isSpans ? spanChanges(index, false) : [])];
    const remove = node.fixed || items.length <= (node.least ?? 0) ? null : button("✕", `Remove ${name}`, () => changeAndRedraw(changes()));
    const number = el("span", { className: "number" }, `${index + 1}`);
    return el("div", { className: "row" }, number, el("div", { className: "cells" }, ...fields(node.fields, [...path, index], name)), remove);
  });
  const more = node.fixed || items.length >= (node.most ?? Infinity) ? null : button(`+ ${node.noun}`, addLabel, add);
  return el("div", { className: "list" }, el("div", { className: "heading" }, el("span", {}, node.label), more), ...rows);
}

function draw() {
  const focused = document.activeElement?.id;
  $("form").replaceChildren(...fields(description.fields, [], ""));
  if (focused?.startsWith("field-")) $(focused)?.focus();
}

// Sets up the form. `handlers.edit` is called on every change, and `handlers.choose` for a new code or member type.
export function build(described, handlers) {
  description = described;
  listeners = handlers;
  $("form").addEventListener("submit", (event) => event.preventDefault());
}

export function show(form) {
  member = form;
  draw();
}

// The input that an error's key refers to, or the nearest one if the key has no input of its own.
function inputFor(key) {
  // Reduces an input's name and an error's key to the same spelling.
  const short = (name) => {
    const reduced = name
      .replace(/^spans\.\d+\.(span|clear_span)$/, "$1")
      .replace(/^every_joint\./, "joints.")
      .replace(/^joints\.\d+\.support$/, "supports")
      .replace(/(?<!spans|joints)\.1(?=\.|$)/g, "");
    return `${reduced}.`;
  };
  const inputs = [...$("form").querySelectorAll("input, select")];
  const wanted = short(key);
  const within = inputs.filter((input) => short(input.name).startsWith(wanted));
  if (!key) return undefined;
  return (key === "span" && within.find((input) => !input.value)) || within[0] || inputs.find((input) => wanted.startsWith(short(input.name)));
}

// Shows each error beside its input, and clears the earlier errors.
export function showErrors(errors) {
  const places = errors.map((error) => inputFor(error.key));
  for (const input of $("form").querySelectorAll("input, select")) {
    const messages = errors.filter((_, index) => places[index] === input).map((error) => error.message);
    const beside = $(`error-${input.name}`);
    beside.textContent = messages.map((words) => words[0].toUpperCase() + words.slice(1)).join(" ");
    beside.hidden = !messages.length;
    input.setAttribute("aria-invalid", messages.length > 0);
  }
}

export const focus = (key) => inputFor(key)?.focus();
