// A compiled method's source beside its machine code. Pointing at a line on either side lights up its counterparts.
import { element, fill } from "./dom.js";

/** @import {CodeLine, CodeRemark, CompiledCode} from "./types.js" */

const TINTS = 6;

/** A remark begins with what was done, as in "hoisted: ...". @param {CodeRemark} remark */
function deedOf(remark) {
    return remark.text.slice(0, remark.text.indexOf(":"));
}

/** @param {string} deed */
function deedBadge(deed) {
    return element("b", `badge ${deed.endsWith(" kept") ? "" : "state"}`, deed);
}

/** @param {CompiledCode} code */
function optimisationsOf(code) {
    return [...new Set(code.remarks.map(deedOf).filter((deed) => !deed.endsWith(" kept")))];
}

/** One method. Each row knows the source lines that it belongs to: its own, and those of the calls that were inlined. */
class CodeSheet {
    /** @type {{row: HTMLElement, source: string[]}[]} */
    rows = [];

    /** @param {CompiledCode} code */
    constructor(code) {
        this.code = code;
        this.linesWithCode = [...new Set(code.lines.flatMap((line) => line.source.slice(0, 1)))];
        this.sourcePane = element("div", "pane source-pane", ...this.sourceRows());
        const rare = code.lines.filter((line) => line.rare).map((line) => this.machineRow(line));
        this.machinePane = element(
            "div",
            "pane machine-pane",
            ...code.lines.filter((line) => !line.rare).map((line) => this.machineRow(line)),
            rare.length > 0 && element("details", "", element("summary", "", "Rare paths"), ...rare),
        );
        this.remarks = element("ul", "remarks", ...code.remarks.map((remark) => this.remarkRow(remark)));
    }

    /** @param {HTMLElement} row @param {string[]} source */
    linked(row, source) {
        if (source.length === 0) return row;
        this.rows.push({ row, source });
        row.onmouseenter = row.onfocus = () => this.light(source, row);
        row.onclick = () => this.reveal(row);
        row.onkeydown = (event) => void (event.key === "Enter" && this.reveal(row));
        return row;
    }

    /** A source line lights all the code that it has led to, and code the lines that have led to it. */
    light(/** @type {string[]} */ pointed, /** @type {HTMLElement} */ origin) {
        const isFromSource = this.sourcePane.contains(origin);
        for (const { row, source } of this.rows) {
            const isLit = this.sourcePane.contains(row)
                ? pointed.includes(source[0])
                : isFromSource
                  ? source.includes(pointed[0])
                  : source.join() === pointed.join();
            row.classList.toggle("lit", isLit);
        }
    }

    /** Scrolls the other panes to what is lit. @param {HTMLElement} origin */
    reveal(origin) {
        for (const pane of [this.sourcePane, this.machinePane]) {
            const first = pane.querySelector(":scope > .lit");
            if (first instanceof HTMLElement && !pane.contains(origin)) {
                pane.scrollTop = first.offsetTop - pane.clientHeight / 4;
            }
        }
    }

    /** @param {string | undefined} id */
    tintOf(id) {
        const index = id === undefined ? -1 : this.linesWithCode.indexOf(id);
        return index < 0 ? "" : `tint${index % TINTS}`;
    }

    sourceRows() {
        return this.code.source.flatMap(({ id, file, line, text }, index) => {
            const previous = this.code.source[index - 1];
            const deeds = new Set(this.code.remarks.filter((remark) => remark.source[0] === id).map(deedOf));
            const row = element(
                "div",
                `line ${this.tintOf(id)}`,
                element("span", "number", String(line)),
                element("span", "text", text),
                ...[...deeds].map(deedBadge),
            );
            row.tabIndex = 0;
            const heading = previous?.file !== file ? file : previous.line + 1 < line && "⋯";
            return [heading && element("div", "hint", heading), this.linked(row, [id])];
        });
    }

    /** @param {CodeLine} line */
    machineRow({ kind, text, source }) {
        const own = source.at(0);
        const row = element(
            "div",
            `line ${kind} ${this.tintOf(own)}`,
            element("span", "number", kind === "instruction" && own?.slice(own.lastIndexOf(":") + 1)),
            element("span", "text", kind === "label" ? `${text}:` : kind === "comment" ? `; ${text}` : text),
        );
        return this.linked(row, source);
    }

    /** @param {CodeRemark} remark */
    remarkRow(remark) {
        const deed = deedOf(remark);
        return this.linked(element("li", "", deedBadge(deed), remark.text.slice(deed.length + 1)), remark.source);
    }
}

const PREVIEW_NOTE =
    "This is the method as the compiler makes it when nobody watches the locks. The copy that ran kept every lock " +
    "and called the runtime for each, so that the steps of this report show them all.";

/** @param {CompiledCode[]} methods */
export function codeSection(methods) {
    const heading = element("h2", "", "What the compiler made of it");
    if (methods.length === 0) {
        const advice = "None of the program's methods was compiled. With -Xcomp each is, at its first call.";
        return [heading, element("p", "hint", advice)];
    }
    const choices = methods.map((code) => element("option", "", [code.name, ...optimisationsOf(code)].join(" · ")));
    const chooser = element("select", "", ...choices);
    chooser.ariaLabel = "Compiled method";
    const body = element("div", "");
    const show = () => {
        const code = methods[chooser.selectedIndex];
        const sheet = new CodeSheet(code);
        fill(body, [
            code.isPreview && element("p", "hint preview", PREVIEW_NOTE),
            sheet.remarks,
            element("div", "panes", sheet.sourcePane, sheet.machinePane),
            element("p", "hint", "Point at a line to light its counterparts, and click it to scroll to them."),
        ]);
    };
    // A callee gets hot before its callers, so the first with something to see is also a short one.
    chooser.selectedIndex = Math.max(
        methods.findIndex((code) => optimisationsOf(code).length > 0),
        0,
    );
    chooser.onchange = show;
    // The stepper takes the arrow keys of the whole page.
    chooser.onkeydown = (event) => event.stopPropagation();
    show();
    return [heading, chooser, body];
}
