// Builds elements. A string always becomes a text node, so nothing that a program says is ever read as markup.

/** @typedef {Node | string | false | undefined} Child */

/**
 * @template {keyof HTMLElementTagNameMap} Tag
 * @param {Tag} tag
 * @param {string} className
 * @param {Child[]} children
 */
export function element(tag, className, ...children) {
    const node = document.createElement(tag);
    if (className) node.className = className;
    fill(node, children);
    return node;
}

/** @param {Element} node @param {Child[]} children */
export function fill(node, children) {
    node.replaceChildren(...children.filter((child) => child !== false && child !== undefined));
}

/** @param {string} tag @param {Record<string, string | number>} attributes */
export function shape(tag, attributes) {
    const node = document.createElementNS("http://www.w3.org/2000/svg", tag);
    for (const [name, value] of Object.entries(attributes)) node.setAttribute(name, String(value));
    return node;
}

/** @param {string} className @param {string} label @param {() => void} action */
export function button(className, label, action) {
    const node = element("button", className, label);
    node.onclick = action;
    return node;
}

/** @param {Child[]} headings @param {HTMLTableRowElement[]} rows */
export function table(headings, rows) {
    const head = element("tr", "", ...headings.map((heading) => element("th", "", heading)));
    return element("div", "scrolls", element("table", "", element("thead", "", head), element("tbody", "", ...rows)));
}

/** @param {string} id @param {string} title @param {Child[]} children */
export function panel(id, title, ...children) {
    const node = element("section", "panel", element("h3", "", title), ...children);
    node.id = id;
    return node;
}

/** @param {string} id */
export function byId(id) {
    const node = document.getElementById(id);
    if (!node) throw new Error(`the page has no #${id}`);
    return node;
}

/** @param {number} count @param {string} noun */
export function counted(count, noun) {
    return `${count.toLocaleString("en")} ${noun}${count === 1 ? "" : "s"}`;
}
