// Views describe elements with `h`, and `patch` changes only what differs. An element that stays
// keeps its focus, caret and scroll. Strings only ever become text nodes.

const described = new WeakMap();

/** `h("p.note", {key, onclick, title}, ...children)`. Empty children are left out. */
export function h(selector, attributes, ...children) {
  const [tag, ...classes] = selector.split(".");
  const { key, ...rest } = attributes ?? {};
  rest.class = [...classes, rest.class].filter(Boolean).join(" ") || null;
  return { tag, key: key ?? selector, attributes: rest, children };
}

export function patch(parent, ...children) {
  const old = new Map([...parent.childNodes].map((node) => [described.get(node)?.name, node]));
  const counts = new Map();
  const wanted = children.flat(Infinity).filter(Boolean).map((child) => {
    const key = child.tag ? `${child.tag} ${child.key}` : "text";
    counts.set(key, (counts.get(key) ?? 0) + 1);
    const name = `${key} ${counts.get(key)}`;
    return { name, child, node: old.get(name) ?? create(child) };
  });
  const kept = new Set(wanted.map(({ node }) => node));
  for (const node of [...parent.childNodes]) if (!kept.has(node)) node.remove();
  let next = parent.firstChild;
  for (const { name, child, node } of wanted) {
    if (node === next) next = next.nextSibling;
    else parent.insertBefore(node, next);
    update(node, child, described.get(node)?.attributes ?? {});
    described.set(node, { name, attributes: child.attributes });
  }
}

function create(child) {
  return child.tag ? document.createElement(child.tag) : document.createTextNode("");
}

function update(node, child, before) {
  if (!child.tag) {
    if (node.data !== String(child)) node.data = child;
    return;
  }
  patch(node, child.children); // first, since a select's value needs its options
  for (const name of Object.keys({ ...before, ...child.attributes })) {
    const value = child.attributes[name];
    if (name.startsWith("on")) node[name] = value;
    else if (value === before[name]) continue;
    else if (name === "value") node.value = value;
    else if (value === false || value == null) node.removeAttribute(name);
    else node.setAttribute(name, value === true ? "" : value);
  }
}
