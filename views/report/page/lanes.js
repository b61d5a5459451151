// One lane a thread and one row a step, with arrows between them. Only the rows in view exist as elements.
import { element, fill, shape } from "./dom.js";
import { lockState } from "./mark_word.js";
import { stepLabel } from "./words.js";

/** @import {Origin, Step} from "./types.js" */
/** @import {Timeline} from "./timeline.js" */
/** @typedef {{kind: "order" | "reads" | "race", from: number, to: number}} Arrow */

// In pixels.
const ROW_HEIGHT = 30;
const GUTTER_WIDTH = 56;
const NARROWEST_LANE = 150;
const OVERHANG = 90; // More room for the labels of the last lane.
const DOT_INSET = 20;
const ARROW_TRACKS = { order: 0, reads: 1, race: 2 }; // They keep arrows between the same two steps apart.

const SPARE_ROWS = 4;
const MOST_ARROWS_FROM_A_STEP = 16;

/** @param {Step[]} steps */
function arrowsByStep(steps) {
    /** @type {Map<number, Arrow[]>} */
    const arrows = new Map();
    const drawn = new Set();
    /** @param {Arrow["kind"]} kind @param {Origin | undefined} origin @param {number} to */
    const add = (kind, origin, to) => {
        const from = origin?.step;
        if (from === undefined || steps[from].kind === "cut" || steps[from].lane === steps[to].lane) return;
        // A thread that reads one write again and again gets one arrow.
        const key = `${kind} ${from} ${steps[to].lane}`;
        if (drawn.has(key)) return;
        drawn.add(key);
        const arrow = { kind, from, to };
        for (const end of [from, to]) {
            const known = arrows.get(end) ?? [];
            if (known.length < MOST_ARROWS_FROM_A_STEP) arrows.set(end, [...known, arrow]);
        }
    };
    steps.forEach((step, index) => {
        for (const edge of step.edges ?? []) add("order", edge.from, index);
        add("reads", step.source, index);
        add("race", step.race, index);
    });
    return arrows;
}

/** @param {Step} step @param {boolean} isRacy */
function badges(step, isRacy) {
    const state = step.header && lockState(step.header.after);
    const isChange = step.header && state !== lockState(step.header.before);
    return [
        step.stale && element("b", "badge stale", "stale"),
        isRacy && element("b", "badge race", "race"),
        step.buffered && element("b", "badge", "buffered"),
        isChange && element("b", "badge state", `→ ${state}`),
    ];
}

export class Lanes {
    #current = 0;
    #laneWidth = NARROWEST_LANE;
    #heads = element("div", "heads");
    #sheet = element("div", "sheet");
    #resizes = new ResizeObserver(() => this.#layOut());

    /** @param {HTMLElement} view @param {Timeline} timeline @param {(index: number) => void} select */
    constructor(view, timeline, select) {
        const { execution } = timeline;
        this.timeline = timeline;
        this.view = view;
        this.execution = execution;
        this.arrows = arrowsByStep(execution.steps);
        this.racy = new Set(execution.steps.flatMap((step, index) => (step.race ? [index, step.race.step] : [])));
        this.#sheet.style.height = `${execution.steps.length * ROW_HEIGHT}px`;
        this.#sheet.onclick = (event) =>
            select(Math.floor((event.clientY - this.#sheet.getBoundingClientRect().top) / ROW_HEIGHT));
        const heads = execution.threads.map((name) => Object.assign(element("div", "head", name), { title: name }));
        fill(this.#heads, [element("div", "gutter", "step"), ...heads]);
        fill(view, [this.#heads, this.#sheet]);
        view.onscroll = () => this.#draw();
        this.#resizes.observe(view);
        this.#layOut();
    }

    close() {
        this.#resizes.disconnect();
    }

    /** @param {number} index */
    show(index) {
        this.#current = index;
        const { view } = this;
        const height = view.clientHeight - this.#heads.offsetHeight;
        const top = index * ROW_HEIGHT - view.scrollTop;
        const margin = 2 * ROW_HEIGHT;
        if (top < -ROW_HEIGHT || top > height) view.scrollTop += top - height * 0.6;
        else if (top < margin) view.scrollTop += top - margin;
        else if (top + ROW_HEIGHT > height - margin) view.scrollTop += top + ROW_HEIGHT - height + margin;
        const left = this.execution.steps[index].lane * this.#laneWidth;
        view.scrollLeft = Math.min(
            left,
            Math.max(view.scrollLeft, GUTTER_WIDTH + left + this.#laneWidth + OVERHANG - view.clientWidth),
        );
        this.#draw();
    }

    #layOut() {
        const lanes = this.execution.threads.length;
        this.#laneWidth = Math.max(
            NARROWEST_LANE,
            Math.floor((this.view.clientWidth - GUTTER_WIDTH - OVERHANG) / lanes),
        );
        const sizes = {
            row: ROW_HEIGHT,
            gutter: GUTTER_WIDTH,
            lane: this.#laneWidth,
            dot: DOT_INSET,
            overhang: OVERHANG,
            sheet: GUTTER_WIDTH + lanes * this.#laneWidth + OVERHANG,
        };
        for (const [name, pixels] of Object.entries(sizes)) this.view.style.setProperty(`--${name}`, `${pixels}px`);
        this.#draw();
    }

    #draw() {
        const first = Math.max(0, Math.floor(this.view.scrollTop / ROW_HEIGHT) - SPARE_ROWS);
        const count = Math.ceil(this.view.clientHeight / ROW_HEIGHT) + 2 * SPARE_ROWS;
        const indices = this.execution.steps.slice(first, first + count).map((_, offset) => first + offset);
        const drawing = shape("svg", { height: indices.length * ROW_HEIGHT, "aria-hidden": "true" });
        const arrows = new Set(indices.flatMap((index) => this.arrows.get(index) ?? []));
        drawing.append(...[...arrows].map((arrow) => this.#arrow(arrow, first, count)));
        const window = element("div", "window", drawing, ...indices.map((index) => this.#row(index)));
        window.style.top = `${first * ROW_HEIGHT}px`;
        fill(this.#sheet, [window]);
    }

    /** @param {number} index */
    #row(index) {
        const step = this.execution.steps[index];
        const label = stepLabel(this.timeline, index, this.timeline.shorten);
        const card = element(
            "div",
            `step ${step.kind}`,
            element("span", "label", label),
            ...badges(step, this.racy.has(index) && step.kind !== "cut"),
        );
        card.title = stepLabel(this.timeline, index);
        // A long label may reach into the next lane, which is empty in this row; but not beyond the last.
        const lanesLeft = this.execution.threads.length - step.lane;
        card.style.left = `${this.#dotX(index)}px`;
        card.style.maxWidth = `${Math.min(2, lanesLeft) * this.#laneWidth + OVERHANG - DOT_INSET}px`;
        const tense = index === this.#current ? "current" : index > this.#current ? "future" : "";
        return element("div", `row ${tense}`, element("span", "gutter", String(index + 1)), card);
    }

    /** @param {number} index */
    #dotX(index) {
        return GUTTER_WIDTH + this.execution.steps[index].lane * this.#laneWidth + DOT_INSET;
    }

    /**
     * It runs down beside its first step's lane, and crosses just above its second step.
     * @param {Arrow} arrow @param {number} first @param {number} count
     */
    #arrow({ kind, from, to }, first, count) {
        const y = (/** @type {number} */ index) =>
            (Math.min(Math.max(index - first, -2), count + 2) + 0.5) * ROW_HEIGHT;
        const track = ARROW_TRACKS[kind];
        const [x1, y1, x2, y2] = [this.#dotX(from), y(from), this.#dotX(to) + [0, 6, -6][track], y(to) - 4];
        const crossing = y2 - 9 - 2 * track;
        const group = shape("g", {
            class: `arrow ${kind}${from === this.#current || to === this.#current ? " current" : ""}`,
        });
        group.append(shape("path", { d: `M${x1 - 4},${y1} h${-5 - 4 * track} V${crossing} H${x2} V${y2 - 2}` }));
        if (kind !== "race")
            group.append(shape("polygon", { points: `${x2},${y2} ${x2 - 4.5},${y2 - 8} ${x2 + 4.5},${y2 - 8}` }));
        return group;
    }
}
