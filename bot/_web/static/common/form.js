// The one open form. The service describes it and reads it; see `bot/_web/forms`.

import { fieldOf, find, h } from "./dom.js";
import { ask, askAgain, send } from "./requests.js";
import { change, onChange, state } from "./state.js";

/** @type {{path: string, form: Form, asOf: number, sending: boolean} | null} */
let open = null;
/**
 * What has been typed in each form, by its address. It stays until it is sent or discarded.
 * @type {Record<string, Record<string, string>>}
 */
const drafts = {};

onChange(refresh);

/** @param {string} path @returns {Promise<boolean>} whether it has opened */
export async function openForm(path) {
  const form = await (await ask(path))?.json();
  if (!form) return false;
  open = { path, form, asOf: state.board.now, sending: false };
  change();
  return true;
}

export function focusForm() {
  find(".form :is(input, select)")?.focus();
}

export function hasForm() {
  return open !== null;
}

/** A field that has not been touched follows the board. If its alarm closes, the form stays. */
async function refresh() {
  const shown = open;
  if (!shown || shown.asOf === state.board.now) return;
  shown.asOf = state.board.now;
  shown.form = (await askAgain(shown.path)) ?? shown.form;
}

export function formView() {
  const shown = open;
  if (!shown) return null;
  const close = () => {
    delete drafts[shown.path];
    if (open === shown) open = null;
    change();
  };
  /** @param {Event} event */
  const onsubmit = async (event) => {
    event.preventDefault();
    if (shown.sending) return;
    shown.sending = true;
    const done = await send(shown.path, drafts[shown.path] ?? {}).finally(() => {
      shown.sending = false;
    });
    if (done) close();
  };
  const { title, action, fields } = shown.form;
  return h("form.form", { key: shown.path, onsubmit, "aria-label": title },
    h("h2", {}, title),
    fields.map((field) => fieldView(shown.path, field)),
    h("div.buttons", {},
      h("button.primary", {}, action),
      h("button", { type: "button", onclick: close }, "Discard")));
}

/** @param {string} path @param {FormField} field */
function fieldView(path, { name, label, kind, value: given, options, required, limit }) {
  const value = drafts[path]?.[name] ?? given;
  /** @param {Event} event */
  const oninput = (event) => {
    const field = fieldOf(event);
    const ticked = field.checked ? "yes" : "";
    drafts[path] = { ...drafts[path], [name]: kind === "check" ? ticked : field.value };
    change();
  };
  const control = {
    text: () => h("input", { value, oninput, required, maxlength: limit, autocomplete: "off" }),
    number: () => h("input", { type: "number", value, oninput, required, min: 1, max: limit }),
    check: () => h("input", { type: "checkbox", checked: value !== "", oninput }),
    select: () => h("select", { value, oninput, required }, options.map(([value, words]) => h("option", { value }, words))),
  };
  return h("label", { key: name, class: `is-${kind}` }, h("small", {}, label), control[kind]());
}
