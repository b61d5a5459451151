// Moves through one execution, by buttons, keys and the slider.
import { button, byId, counted, element, fill } from "./dom.js";
import { Lanes } from "./lanes.js";
import { lockState } from "./mark_word.js";
import { panelsAt } from "./panels.js";
import { countUpTo, Timeline } from "./timeline.js";

/** @import {Execution, Step} from "./types.js" */

const PAGE_OF_STEPS = 20;

/** @type {{key: string, noun: string, style: string, matches: (step: Step) => unknown}[]} */
const LANDMARKS = [
    { key: "s", noun: "stale read", style: "stale", matches: (step) => step.stale },
    { key: "r", noun: "race", style: "race", matches: (step) => step.race },
    {
        key: "l",
        noun: "lock change",
        style: "state",
        matches: ({ header }) => header && lockState(header.before) !== lockState(header.after),
    },
];

/** An execution opens at the first of these that it has. @type {((step: Step) => unknown)[]} */
const TROUBLES = [(step) => step.stale, (step) => step.kind === "halt", (step) => step.race];

export class Stepper {
    #index = 0;
    #slider = /** @type {HTMLInputElement} */ (byId("slider"));

    /** @param {Execution} execution It has at least one step. */
    constructor(execution) {
        const { steps } = execution;
        this.last = steps.length - 1;
        this.timeline = new Timeline(execution);
        this.landmarks = LANDMARKS.map((landmark) => ({
            ...landmark,
            indices: [...steps.keys()].filter((index) => landmark.matches(steps[index])),
        })).filter(({ indices }) => indices.length > 0);
        this.#connectControls();
        this.#announceCut();
        this.lanes = new Lanes(byId("lanes"), this.timeline, (index) => this.select(index));

        const trouble = TROUBLES.map((matches) => steps.findIndex(matches)).find((index) => index >= 0);
        this.select(trouble ?? 0);
    }

    close() {
        this.lanes.close();
        document.onkeydown = null;
    }

    /** @param {number} wanted */
    select(wanted) {
        const index = (this.#index = Math.min(Math.max(wanted, 0), this.last));
        this.#slider.value = String(index);
        byId("position").textContent =
            `step ${(index + 1).toLocaleString("en")} of ${(this.last + 1).toLocaleString("en")}`;
        this.lanes.show(index);
        fill(
            byId("panels"),
            panelsAt(this.timeline, index, (other) => this.select(other)),
        );
    }

    #connectControls() {
        this.#slider.max = String(this.last);
        this.#slider.oninput = () => this.select(this.#slider.valueAsNumber);
        byId("first").onclick = () => this.select(0);
        byId("back").onclick = () => this.select(this.#index - 1);
        byId("next").onclick = () => this.select(this.#index + 1);
        byId("last").onclick = () => this.select(this.last);
        fill(
            byId("jumps"),
            this.landmarks.map(({ key, noun, style, indices }) =>
                Object.assign(
                    button(`jump ${style}`, `Next ${noun}`, () => this.#jump(indices, false)),
                    { title: `${counted(indices.length, noun)}. Key: ${key.toUpperCase()}; with Shift, backwards` },
                ),
            ),
        );
        document.onkeydown = (event) => this.#press(event);
    }

    #announceCut() {
        const { cut, steps } = this.timeline;
        const notice = byId("cut-notice");
        notice.hidden = cut < 0;
        if (cut < 0) return;
        fill(notice, [
            element("strong", "", "The trace was cut. "),
            `It has the beginning and the end, but ${counted(steps[cut].count ?? 0, "step")} are left out at `,
            button("link", `step ${cut + 1}`, () => this.select(cut)),
            ".",
        ]);
    }

    /** To the next of these steps, or round to the first. @param {number[]} indices @param {boolean} isBackwards */
    #jump(indices, isBackwards) {
        const position = isBackwards ? countUpTo(indices, this.#index - 1) - 1 : countUpTo(indices, this.#index);
        this.select(indices.at(position) ?? indices[0]);
    }

    /** @param {KeyboardEvent} event */
    #press(event) {
        if (event.ctrlKey || event.metaKey || event.altKey) return;
        // While the reader is among the outcomes, the keys that scroll a page go on doing so.
        const isBelow = byId("controls").getBoundingClientRect().top > innerHeight / 2;
        if (isBelow && /Up|Down|Home|End/.test(event.key)) return;
        const distance = new Map([
            ["ArrowRight", 1],
            ["ArrowDown", 1],
            ["ArrowLeft", -1],
            ["ArrowUp", -1],
            ["PageDown", PAGE_OF_STEPS],
            ["PageUp", -PAGE_OF_STEPS],
            ["End", Infinity],
            ["Home", -Infinity],
        ]).get(event.key);
        const landmark = this.landmarks.find(({ key }) => key === event.key.toLowerCase());
        if (distance !== undefined) this.select(this.#index + distance);
        else if (landmark) this.#jump(landmark.indices, event.shiftKey);
        else return;
        event.preventDefault();
    }
}
