// Views describe elements with `h`, and `patch` changes only what differs. An element that stays
// keeps its focus, caret and scroll. Strings only ever become text nodes.

/** @type {WeakMap<Node, {name: string, attributes: Record<string, unknown>}>} */
const drawn = new WeakMap();

/**
 * `h("p.note", {key, onclick, title}, ...children)`. Empty children are left out.
 * @param {string} selector
 * @param {Record<string, unknown>} attributes
 * @param {View[]} children
 * @returns {Described}
 */
export function h(selector, attributes, ...children) {
  const [tag, ...classes] = selector.split(".");
  const { key, ...rest } = attributes;
  rest.class = [...classes, rest.class].flat().filter(Boolean).join(" ") || null;
  return { tag, key: key ?? selector, attributes: rest, children };
}

/** @param {Element} parent @param {View} view */
export function patch(parent, view) {
  const old = new Map([...parent.childNodes].map((node) => [drawn.get(node)?.name, node]));
  const counts = new Map();
  const wanted = flattened(view).map((child) => {
    const key = typeof child === "string" ? "text" : `${child.tag} ${child.key}`;
    counts.set(key, (counts.get(key) ?? 0) + 1);
    const name = `${key} ${counts.get(key)}`;
    return { name, child, node: old.get(name) ?? create(child) };
  });
  const kept = new Set(wanted.map(({ node }) => node));
  for (const node of [...parent.childNodes]) if (!kept.has(node)) node.remove();
  let next = parent.firstChild;
  for (const { name, child, node } of wanted) {
    if (node === next) next = node.nextSibling;
    else parent.insertBefore(node, next);
    if (typeof child !== "string") update(/** @type {Element} */ (node), child);
    else if (node.nodeValue !== child) node.nodeValue = child;
    drawn.set(node, { name, attributes: typeof child === "string" ? {} : child.attributes });
  }
}

/** The first element that fits, or null. @param {string} selector */
export function find(selector) {
  return /** @type {HTMLElement | null} */ (document.querySelector(selector));
}

/** @param {string} selector @param {ParentNode} within */
export function findAll(selector, within = document) {
  return /** @type {HTMLElement[]} */ ([...within.querySelectorAll(selector)]);
}

/** One of the places that the page's template has. @param {string} id */
export function place(id) {
  const found = document.getElementById(id);
  if (!found) throw new Error(`The page has no #${id}.`);
  return found;
}

/** The field that an event comes from. @param {Event} event */
export function fieldOf(event) {
  return /** @type {HTMLInputElement} */ (event.target);
}

/** @param {View} view @returns {(Described | string)[]} */
function flattened(view) {
  if (Array.isArray(view)) return view.flatMap(flattened);
  if (!view) return [];
  return [typeof view === "number" ? String(view) : view];
}

/** @param {Described | string} child @returns {ChildNode} */
function create(child) {
  return typeof child === "string" ? document.createTextNode("") : document.createElement(child.tag);
}

/** @param {Element} element @param {Described} child */
function update(element, child) {
  const before = drawn.get(element)?.attributes ?? {};
  patch(element, child.children); // first, since a select's value needs its options
  for (const name of Object.keys({ ...before, ...child.attributes })) {
    const value = child.attributes[name];
    if (value === before[name]) continue;
    if (name.startsWith("on") || name === "value" || name === "checked") {
      Object.assign(element, { [name]: value });
    } else if (value === false || value === null || value === undefined) {
      element.removeAttribute(name);
    } else element.setAttribute(name, value === true ? "" : String(value));
  }
}
