// The mark word as a labelled bit diagram. vm/objects/mark_word.h defines the layouts.
import { element, panel } from "./dom.js";

/** @import {Header} from "./types.js" */
/** @import {Timeline} from "./timeline.js" */
/** @typedef {"biasable" | "biased" | "unlocked" | "thin" | "inflated"} LockState */

const WORD_BITS = 64;
const MOST_STATES_SHOWN = 6;
const WIDEST_NARROW_FIELD = 4;
const MOST_HEADERS_SCANNED = 200;

/** @typedef {[name: string, width: number][]} Layout From the highest bit down. */
/** @type {Layout} */
const LOW_BITS = [
    ["unused", 1],
    ["age", 4],
    ["bias", 1],
    ["lock", 2],
];
/** @type {Layout} */
const BIASED_LAYOUT = [["thread", 54], ["epoch", 2], ...LOW_BITS];

/** @type {Record<LockState, {layout: Layout, meaning: string}>} */
const LOCK_STATES = {
    biasable: { layout: BIASED_LAYOUT, meaning: "The first thread to lock it will get the bias." },
    biased: { layout: BIASED_LAYOUT, meaning: "That thread locks and unlocks it with no atomic instruction." },
    unlocked: { layout: [["unused", 25], ["hash", 31], ...LOW_BITS], meaning: "Nobody holds it, and it has no bias." },
    thin: {
        layout: [
            ["lock record", 62],
            ["lock", 2],
        ],
        meaning: "It points into the stack of the thread that holds it.",
    },
    inflated: {
        layout: [
            ["monitor", 62],
            ["lock", 2],
        ],
        meaning: "It points to a monitor, which has queues for waiting threads.",
    },
};

/** @param {string} word @returns {LockState} */
export function lockState(word) {
    const bits = BigInt(word);
    if ((bits & 7n) === 5n) return bits >> 10n === 0n ? "biasable" : "biased";
    if ((bits & 3n) === 1n) return "unlocked";
    return (bits & 3n) === 2n ? "inflated" : "thin";
}

/** @param {string} name @param {string} digits @param {Header} header */
function fieldValue(name, digits, header) {
    const value = BigInt(`0b${digits}`);
    switch (name) {
        case "thread":
            return header.owner ?? "nobody";
        case "hash":
            return value === 0n ? "none yet" : `0x${value.toString(16)}`;
        case "lock record":
        case "monitor":
            return `at 0x${(value << 2n).toString(16)}`;
        case "bias":
        case "lock":
            return digits;
        case "unused":
            return "";
        default:
            return String(value);
    }
}

/** @param {string} word */
function binary(word) {
    return BigInt(word).toString(2).padStart(WORD_BITS, "0");
}

/** @param {Header} header @param {boolean} isChanging */
function bitDiagram(header, isChanging) {
    const bits = binary(header.after);
    const before = isChanging ? binary(header.before) : bits;
    let start = 0;
    const fields = LOCK_STATES[lockState(header.after)].layout.map(([name, width]) => {
        const from = start;
        start += width;
        const digits = bits.slice(from, start);
        const isNarrow = width <= WIDEST_NARROW_FIELD;
        const cells = [...digits].map((digit, bit) =>
            element("span", isNarrow && digit !== before[from + bit] ? "flipped" : "", digit),
        );
        const isSpacer = name === "unused" && width === 1;
        const field = element(
            "div",
            `field ${name.replace(" ", "-")}`,
            element("div", "bits", ...cells),
            element("div", "name", isSpacer ? "" : name),
            element("div", "meaning", fieldValue(name, digits, header)),
        );
        field.style.flexGrow = String(width);
        field.classList.toggle("narrow", isNarrow && !isSpacer);
        field.title = `${name}: ${width === 1 ? "1 bit" : `${width} bits`}`;
        return field;
    });
    return element("div", "word", ...fields);
}

/** The states that the word has passed through. @param {Header[]} headers */
function stateTrail(headers) {
    /** @type {LockState[]} */
    const states = [];
    for (const state of headers.flatMap((header) => [lockState(header.before), lockState(header.after)])) {
        // Going to and fro between two states shows once.
        if (state === states.at(-2) && states.at(-1) === states.at(-3)) states.pop();
        else if (state !== states.at(-1)) states.push(state);
    }
    const shown = states.slice(-MOST_STATES_SHOWN);
    return element(
        "p",
        "trail",
        shown.length < states.length && "… → ",
        ...shown.flatMap((state, index) =>
            index + 1 < shown.length ? [element("span", "", state), " → "] : [element("strong", "", state)],
        ),
    );
}

/** Of the object that was locked last. @param {Timeline} timeline @param {number} index */
export function markWordPanel(timeline, index) {
    const [object] = timeline.recent(index, 1, (step) => step.header?.object);
    if (object === undefined) return undefined;
    const headers = timeline.headers(object, index, MOST_HEADERS_SCANNED);
    const header = headers[headers.length - 1];
    return panel(
        "mark-word",
        `Mark word of ${object}`,
        stateTrail(headers),
        bitDiagram(header, timeline.steps[index].header === header),
        element("p", "hint", LOCK_STATES[lockState(header.after)].meaning),
    );
}
