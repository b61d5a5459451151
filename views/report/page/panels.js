// What stands beside the lanes: the current step, and the state of memory just after it.
import { button, counted, element, panel, table } from "./dom.js";
import { markWordPanel } from "./mark_word.js";
import { explanation, stepLabel } from "./words.js";

/** @import {CacheAccess, LineState, Place} from "./types.js" */
/** @import {Timeline} from "./timeline.js" */

const MOST_VARIABLES = 6;
const MOST_LINES = 4;
const MOST_COLUMNS = 5;
const MOST_NAMES_IN_A_LINE = 4;

/** @type {Record<LineState, string>} */
const STATE_MEANINGS = {
    M: "modified",
    E: "exclusive",
    S: "shared",
    "S*": "shared, but its invalidation is queued",
    I: "invalid",
};

/** @type {Record<CacheAccess["action"], string>} */
const CACHE_MEANINGS = {
    hit: "The read hits this core's cache.",
    miss: "The read misses this core's cache.",
    forwarded: "The store buffer answers the read.",
    stale: "The read hits an outdated copy, whose invalidation is still queued.",
    prefetched: "The read hits an outdated copy, as if the core had prefetched the line.",
    early: "It is as if the read had run before the newer copy arrived.",
    copy: "The caches are not to blame: the old value may stay in a register.",
    buffered: "The write has not reached the cache yet.",
    drained: "The buffered write enters the cache.",
    store: "The write enters this core's cache.",
    locked: "A locked instruction needs the line to itself.",
};

/** @param {Place} place */
function sourceListing(place) {
    const indent = Math.min(...place.text.filter((text) => text.trim()).map((text) => text.search(/\S/)));
    const lines = place.text.map((text, offset) =>
        element(
            "div",
            place.first + offset === place.line ? "current" : "",
            element("span", "number", String(place.first + offset)),
            element("span", "", text.slice(indent)),
        ),
    );
    const where = place.line > 0 ? `${place.file}, line ${place.line}` : place.file;
    return element(
        "div",
        "source",
        element("p", "hint", lines.length > 0 ? where : `${where} (no source found)`),
        ...lines,
    );
}

/** @param {Timeline} timeline @param {number} index @param {(index: number) => void} select */
function stepPanel(timeline, index, select) {
    const { execution } = timeline;
    const step = timeline.steps[index];
    const sentences = explanation(timeline, index).map(({ kind, phrases }) =>
        element(
            "p",
            `sentence ${kind}`,
            ...phrases.map((phrase) =>
                typeof phrase === "string"
                    ? phrase
                    : button("link", `step ${phrase.step + 1}`, () => select(phrase.step)),
            ),
        ),
    );
    return panel(
        "step",
        step.kind === "cut" ? "The trace is cut" : `Step ${index + 1}: ${execution.threads[step.lane]}`,
        element("p", "action", stepLabel(timeline, index)),
        step.place !== undefined && sourceListing(execution.places[step.place]),
        ...sentences,
    );
}

/** @param {Timeline} timeline @param {number} index @param {number} lane @param {string} variable */
function workingCopy(timeline, index, lane, variable) {
    if (timeline.hasEnded(lane, index)) return element("td", "hint", "ended");
    const value = timeline.lastSeen(lane, variable, index);
    if (value === undefined || value === timeline.memory(variable, index)?.value) return element("td", "", value);
    const write = timeline.lastWrite(variable, index);
    return write !== undefined && timeline.happensBefore(write, lane, index)
        ? element("td", "dropped", element("s", "", value), " ", element("b", "badge", "dropped"))
        : element("td", "", value, " ", element("b", "badge stale", "stale"));
}

/** @param {Timeline} timeline @param {number} index */
function memoryPanel(timeline, index) {
    const variables = timeline.recentVariables(index, MOST_VARIABLES);
    if (variables.length === 0) return undefined;
    const { model, threads } = timeline.execution;
    const lanes = (model === "jmm" ? timeline.recentLanes(index, MOST_COLUMNS) : []).filter((lane) =>
        variables.some((variable) => timeline.lastSeen(lane, variable, index) !== undefined),
    );
    const rows = variables.map((variable) =>
        element(
            "tr",
            variable === timeline.steps[index].subject ? "current" : "",
            element("td", "", timeline.shorten(variable)),
            element("td", "", timeline.memory(variable, index)?.value),
            ...lanes.map((lane) => workingCopy(timeline, index, lane, variable)),
        ),
    );
    const hasDropped = rows.some((row) => row.querySelector(".dropped"));
    return panel(
        "memory",
        model === "jmm" ? "Main memory and working copies" : "Memory",
        table(["variable", "main memory", ...lanes.map((lane) => `${threads[lane]}'s copy`)], rows),
        hasDropped && element("p", "hint", "Dropped: a newer write happens-before this thread, so it must read again."),
    );
}

/** @param {Timeline} timeline @param {number} index */
function buffersPanel(timeline, index) {
    const { model, threads } = timeline.execution;
    if (model !== "tso" && model !== "weak") return undefined;
    const rows = [...threads.keys()]
        .filter((lane) => timeline.buffer(lane, index).length > 0)
        .map((lane) => {
            const writes = timeline.buffer(lane, index).map((write) => write.replace(/^.*?(?= = )/, timeline.shorten));
            return element(
                "tr",
                "",
                element("td", "", threads[lane]),
                element("td", "", ...writes.map((write) => element("span", "pending", write))),
            );
        });
    return panel(
        "buffers",
        "Store buffers",
        rows.length > 0
            ? table(["thread", "writes that only it can see, oldest first"], rows)
            : element("p", "hint", "All are empty."),
    );
}

/** @param {string[]} names */
function lineContents(names) {
    const shown = names.slice(-MOST_NAMES_IN_A_LINE);
    const rest = names.length - shown.length;
    return shown.join(", ") + (rest > 0 ? ` and ${counted(rest, "other")}` : "");
}

/** @param {Timeline} timeline @param {number} index */
function cachePanel(timeline, index) {
    const lines = timeline.recentLines(index, MOST_LINES);
    if (lines.length === 0) return undefined;
    const { cache, collected, header } = timeline.steps[index];
    const lanes = timeline.recentLanes(index, MOST_COLUMNS);
    /** @type {Set<LineState>} */
    const states = new Set();
    const rows = lines.map((line) =>
        element(
            "tr",
            line === cache?.line ? "current" : "",
            element(
                "td",
                "",
                element("span", "hint", `0x${line.toString(16)} `),
                lineContents(timeline.variablesIn(line, index).map(timeline.shorten)),
            ),
            ...lanes.map((lane) => {
                if (timeline.hasEnded(lane, index)) return element("td", "hint", "ended");
                const state = timeline.copy(lane, line, index) ?? "I";
                states.add(state);
                return element("td", "", element("b", `mesi ${state === "S*" ? "queued" : state}`, state));
            }),
        ),
    );
    return panel(
        "caches",
        "Cache lines, with one core for each thread",
        table(["64-byte line", ...lanes.map((lane) => timeline.execution.threads[lane])], rows),
        collected && element("p", "", "The garbage collector has moved objects, so all caches start empty."),
        cache &&
            element(
                "p",
                "",
                header && cache.action !== "locked" && "A biased lock only reads the mark word. ",
                CACHE_MEANINGS[cache.action],
                cache.messages.length > 0 && ` On the bus: ${cache.messages.join(", ")}.`,
            ),
        element(
            "p",
            "hint",
            [...states]
                .map((state) => `${state}: ${STATE_MEANINGS[state]}`)
                .sort()
                .join(" · "),
        ),
    );
}

/** @param {Timeline} timeline @param {number} index @param {(index: number) => void} select */
export function panelsAt(timeline, index, select) {
    const memory = [memoryPanel(timeline, index), buffersPanel(timeline, index)];
    const markWord = markWordPanel(timeline, index);
    // What the step is about comes first, where it needs no scrolling.
    const states = timeline.steps[index].header ? [markWord, ...memory] : [...memory, markWord];
    return [stepPanel(timeline, index, select), ...states, cachePanel(timeline, index)];
}
