// Requests to the server, and the files that it returns.
import { el, showAlert } from "./elements.js";

/** A request that failed. */
export class RequestError extends Error {
  /** @param {InputError[]} errors */
  constructor(errors) {
    super(errors.map((error) => error.text).join("\n"));
    this.errors = errors;
  }
}

/** @param {string} text */
const failure = (text) => new RequestError([{ key: "", text }]);

/**
 * Posts to one of the page's routes. A file or a string is sent as it is, and anything else as JSON.
 * @type {(route: string, body: unknown) => Promise<Response>}
 */
export async function post(route, body) {
  const request = body instanceof Blob || typeof body === "string"
    ? { body }
    : { body: JSON.stringify(body), headers: { "Content-Type": "application/json" } };
  const response = await fetch(`/page/${route}`, { method: "POST", ...request }).catch(() => {
    throw failure("Soffit does not answer: start it again with “soffit serve”. Your inputs are kept.");
  });
  if (response.ok) return response;
  const reply = await response.json().catch(() => null);
  if (reply?.errors) throw new RequestError(reply.errors);
  throw failure(`Soffit could not complete the request (HTTP status ${response.status}).`);
}

/** @type {(route: string, body: unknown) => Promise<Tree>} */
export const postForJson = async (route, body) => (await post(route, body)).json();

/**
 * Shows `message` at the top of the page until a slow request has its reply.
 * @template Reply
 * @param {string} message
 * @param {Promise<Reply>} request
 */
export async function waitFor(message, request) {
  showAlert(message);
  try {
    return await request;
  } finally {
    showAlert("");
  }
}

/**
 * Saves a response as a file, and shows any warning that came with it.
 * @type {(response: Response, name: string) => Promise<void>}
 */
export async function download(response, name) {
  const url = URL.createObjectURL(await response.blob());
  el("a", { href: url, download: name.replace(/[\\/:*?"<>|]/g, "-") }).click();
  setTimeout(() => URL.revokeObjectURL(url), 60000);
  showAlert(decodeURIComponent(response.headers.get("X-Warning") ?? ""));
}
