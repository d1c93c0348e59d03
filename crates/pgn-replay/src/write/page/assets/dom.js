// Finds and makes elements. A string always becomes a text node here, and the page's policy refuses
// `innerHTML`, so a game's text can never become markup.

/** @typedef {Record<string, string | number>} Attributes */
/** @typedef {Node | string | null | undefined | false} Child */

/**
 * @template {Element} T
 * @param {string} id
 * @param {new () => T} type
 * @returns {T}
 */
function typedById(id, type) {
  const element = document.getElementById(id);
  if (!(element instanceof type)) throw new Error(`The page has no ${type.name} "${id}".`);
  return element;
}

/** @param {string} id */
function byId(id) {
  return typedById(id, HTMLElement);
}

/**
 * Replaces the children of an element. Those that are empty or absent are left out.
 * @param {Element} element
 * @param {Child[]} children
 */
function fill(element, children) {
  element.replaceChildren();
  for (const child of children) if (child) element.append(child);
}

/**
 * @template {Element} T
 * @param {T} element
 * @param {Attributes} attributes
 * @param {Child[]} children
 * @returns {T}
 */
function build(element, attributes, children) {
  for (const [name, value] of Object.entries(attributes)) element.setAttribute(name, `${value}`);
  fill(element, children);
  return element;
}

/**
 * @param {string} tag
 * @param {Attributes} attributes
 * @param {Child[]} children
 */
function html(tag, attributes = {}, children = []) {
  return build(document.createElement(tag), attributes, children);
}

/**
 * @param {string} tag
 * @param {Attributes} attributes
 * @param {Child[]} children
 */
function svg(tag, attributes = {}, children = []) {
  return build(document.createElementNS("http://www.w3.org/2000/svg", tag), attributes, children);
}

/**
 * @param {string} id
 * @param {(event: MouseEvent) => unknown} action
 */
function onClick(id, action) {
  byId(id).addEventListener("click", action);
}

/**
 * Whether a click on a link asks for a new tab or window.
 * @param {MouseEvent} event
 */
function opensElsewhere(event) {
  return event.ctrlKey || event.metaKey || event.shiftKey;
}

/**
 * Joins the parts that are not empty or absent.
 * @param {(string | null | undefined | false)[]} parts
 */
function joined(parts, separator = " · ") {
  return parts.filter(Boolean).join(separator);
}

/**
 * Offers PGN as a download.
 * @param {string} title Its letters and digits make the name of the file.
 * @param {string[]} texts
 */
function savePgn(title, texts) {
  const name = (title.match(/[\p{L}\p{N}]+/gu) ?? ["games"]).join("-").slice(0, 80);
  const href = URL.createObjectURL(new Blob(texts, { type: "application/x-chess-pgn" }));
  html("a", { href, download: `${name}.pgn` }).click();
  // A browser may ask where to save the file before it reads it.
  setTimeout(() => URL.revokeObjectURL(href), 60_000);
}
