/** @param {string} id */
export function byId(id) {
  const found = document.getElementById(id);
  if (!found) throw new Error(`The page has no #${id}.`);
  return found;
}

/** The element, at or round an event's target, that fits. @param {Event} event @param {string} selector */
export function target(event, selector) {
  const found = event.target instanceof Element ? event.target.closest(selector) : null;
  return /** @type {HTMLInputElement | null} */ (found);
}

/** @param {string} message */
export function alertWith(message) {
  byId("alert").textContent = message;
  byId("alert").hidden = !message;
}

/** Makes the holder's content that HTML. Elements that stay are the same ones, so they keep the focus, a drag
 * and their scrolling. Only for HTML from the server, which escapes all text.
 * @param {Element} holder @param {string} html */
export function redraw(holder, html) {
  const template = document.createElement("template");
  template.innerHTML = html;
  matchChildren(holder, template.content);
  for (const each of holder.querySelectorAll("details[data-open]")) each.setAttribute("open", "");
}

/** @param {Node | null} node */
const idOf = (node) => (node instanceof Element ? node.id : "");

/** Children are paired by their ids, and those without one in their order. @param {Node} old @param {Node} wanted */
function matchChildren(old, wanted) {
  const children = [...wanted.childNodes];
  const ids = new Set(children.map(idOf));
  for (const each of [...old.childNodes]) if (idOf(each) && !ids.has(idOf(each))) each.remove();
  const known = new Set([...old.childNodes].map(idOf));
  let next = old.firstChild;
  const dropNext = () => {
    const gone = next;
    next = next?.nextSibling ?? null;
    gone?.remove();
  };
  for (const child of children) {
    if (idOf(child) && known.has(idOf(child))) while (next && idOf(next) !== idOf(child)) dropNext();
    if (next && next.nodeName === child.nodeName && idOf(next) === idOf(child)) {
      match(next, child);
      next = next.nextSibling;
    } else old.insertBefore(child, next);
  }
  while (next) dropNext();
}

/** Whether a `details` is open is the user's affair. @param {Node} old @param {Node} wanted */
function match(old, wanted) {
  if (old.isEqualNode(wanted)) return;
  if (!(old instanceof Element && wanted instanceof Element)) {
    old.nodeValue = wanted.nodeValue;
    return;
  }
  for (const name of old.getAttributeNames())
    if (name !== "open" && !wanted.hasAttribute(name)) old.removeAttribute(name);
  for (const { name, value } of wanted.attributes)
    if (old.getAttribute(name) !== value) old.setAttribute(name, value);
  matchChildren(old, wanted);
}
