// What a step is called in its lane, and the sentences that explain it.
import { counted } from "./dom.js";
import { lockState } from "./mark_word.js";

/** @import {Edge, Execution, Origin, Rule, Step} from "./types.js" */
/** @import {Timeline} from "./timeline.js" */
/** @typedef {string | {step: number}} Phrase Text, or a link to a step. */
/** @typedef {{kind: "plain" | "order" | "stale" | "race", phrases: Phrase[]}} Sentence */

/** @type {Record<Execution["model"], string>} */
export const MODEL_MEANINGS = {
    hardware: "real threads on this CPU",
    sc: "threads take turns, and every read sees the newest write",
    tso: "as on x86, writes wait in a store buffer",
    weak: "store buffers and invalidate queues reorder memory",
    jmm: "what the Java Memory Model allows",
};

/** @type {Record<Rule, string>} */
const RULE_MEANINGS = {
    monitor: "an unlock comes before every later lock",
    volatile: "a volatile write comes before every later read",
    ordered: "a release comes before an acquire that sees it",
    fence: "fences order the two",
    start: "start() comes before all that the thread does",
    join: "a thread's end comes before whoever sees that it has ended",
    interrupt: "an interrupt comes before whoever notices it",
    initialization: "a static initialiser comes before every use",
    final: "a constructor's end comes before the reads of its final fields",
};

/** @param {Step} step @param {Execution} execution */
function learnLabel(step, execution) {
    const edge = step.edges?.at(-1);
    const other = edge ? execution.threads[edge.from.lane] : "";
    switch (edge?.rule) {
        case "start":
            return "begins";
        case "join":
            return `sees that ${other} has ended`;
        case "interrupt":
            return `notices ${other}'s interrupt`;
        case "initialization":
            return `first uses ${edge.through ?? "a class"}`;
        default:
            return "relies on a final field";
    }
}

/** @param {Step} step */
function modeText(step) {
    if (step.mode === "ordered") return step.kind === "read" ? "acquire " : "release ";
    return step.mode ? `${step.mode} ` : "";
}

/** @param {Step} step @param {string} object */
function headerLabel({ header }, object) {
    const [before, after] = header ? [lockState(header.before), lockState(header.after)] : [];
    if (before === after) return header?.why ?? "";
    if (after === "inflated") return `inflates ${object}`;
    if (before === "inflated") return `deflates ${object}`;
    return before === "thin" ? `unlock ${object}` : `ends the bias of ${object}`;
}

/** Drains and other threads' steps may split one call into several. @param {Timeline} timeline @param {number} index */
function callLabel(timeline, index) {
    const { printed, subject, place, lane } = timeline.steps[index];
    if (printed?.trim()) return `prints “${printed.trim()}”`;
    if (!subject) return "runs library code";
    const name = subject.replace(/(.*)\.<init>$/, "new $1");
    const [before] = timeline.recent(index - 1, 1, (step) =>
        step.lane === lane && step.kind !== "drain" && step.kind !== "queue" ? step : undefined,
    );
    return before?.kind === "call" && before.place === place && before.subject === subject
        ? `in ${name}`
        : `calls ${name}`;
}

/** @param {Timeline} timeline @param {number} index @param {(name: string) => string} shorten @returns {string} */
export function stepLabel(timeline, index, shorten = (name) => name) {
    const step = timeline.steps[index];
    const { value, count = 0, period = 0 } = step;
    const subject = shorten(step.subject ?? "");
    switch (step.kind) {
        case "read":
            return step.failed ? `CAS fails: ${subject} is ${value}` : `${modeText(step)}read ${subject}: ${value}`;
        case "write":
            return `${modeText(step)}write ${subject} = ${value}`;
        case "update":
            return `atomic ${subject}: ${step.other ?? value} → ${value}`;
        case "drain":
            return `drain ${subject} = ${value}`;
        case "barrier":
            return `fence: ${subject}`;
        case "freeze":
            return `freezes the finals of ${subject}`;
        case "lock":
            return `lock ${subject}`;
        case "unlock":
            return `unlock ${subject}`;
        case "wait":
            return `wait on ${subject}`;
        case "notify":
            return `notify ${subject}`;
        case "header":
            return headerLabel(step, subject);
        case "start":
            return `starts ${step.subject}`;
        case "end":
            return "ends";
        case "initialized":
            return `has initialised ${subject}`;
        case "learn":
            return learnLabel(step, timeline.execution);
        case "call":
            return callLabel(timeline, index);
        case "queue":
            return "empties its invalidate queue";
        case "halt":
            return subject;
        case "repeat":
            return `${period === 1 ? "the same" : `these ${period} steps`}, ${counted(count, "more time")}`;
        case "cut":
            return `${counted(count, "step")} left out`;
    }
}

/** @param {Origin} origin @param {Timeline} timeline @returns {Phrase[]} */
function whose(origin, timeline) {
    const name = timeline.execution.threads[origin.lane];
    if (origin.step === undefined || origin.step === timeline.cut) return [`a step of ${name} that is not shown`];
    return [`${name}'s `, { step: origin.step }];
}

/** @param {Step} step @param {number} index @param {Timeline} timeline @returns {Phrase[]} */
function staleness(step, index, timeline) {
    const write = timeline.lastWrite(step.subject ?? "", index);
    const writer =
        write === undefined ? [] : [", from ", ...whose({ lane: timeline.steps[write].lane, step: write }, timeline)];
    let reason = "No happens-before edge leads from that write to this read, so Java allows the old value.";
    if (timeline.execution.model !== "jmm") {
        reason =
            timeline.memory(step.subject ?? "", index)?.value === step.other
                ? "That write has left its store buffer, but this core has not yet acted on the invalidation."
                : "That write still waits in the writer's store buffer.";
    }
    return [`Stale: the newest value is ${step.other}`, ...writer, `. ${reason}`];
}

/** @param {Step} step @param {Timeline} timeline @returns {Phrase[]} */
function mechanics(step, timeline) {
    const source = step.source && whose(step.source, timeline);
    switch (step.kind) {
        case "read":
            if (step.forwarded)
                return ["The value comes from this thread's own store buffer. Others cannot see it yet."];
            return source ? ["The value comes from ", ...source, "."] : ["It sees the initial value."];
        case "write":
            return step.buffered ? ["It goes into the store buffer. Other threads cannot see it until it drains."] : [];
        case "update":
            return ["It reads and writes in one indivisible step."];
        case "drain":
            return source ? ["The write of ", ...source, " leaves the store buffer and reaches memory."] : [];
        case "freeze":
            return ["The constructor ends. Whoever sees the object after this sees its final fields set."];
        case "queue":
            return ["Its outdated copies are dropped, so its next reads fetch the lines again."];
        case "halt":
            return ["The execution ends with the thread here."];
        case "repeat":
            return ["A loop. Its first round stands above, and its last below."];
        case "cut":
            return ["The trace was too long. What threads and caches held before this point is forgotten."];
        default:
            return [];
    }
}

/** @param {Edge} edge @param {Timeline} timeline @returns {Phrase[]} */
function ordering(edge, timeline) {
    const hasThrough = edge.through !== undefined && edge.rule !== "join";
    const scope = edge.rule === "final" ? "" : " What was written before that is now visible here.";
    return [
        "Happens after ",
        ...whose(edge.from, timeline),
        `: ${RULE_MEANINGS[edge.rule]}${hasThrough ? ` of ${edge.through}` : ""}.${scope}`,
    ];
}

/** @param {Timeline} timeline @param {number} index */
export function explanation(timeline, index) {
    const step = timeline.steps[index];
    const why = step.header?.why;
    /** @type {Sentence[]} */
    const sentences = [
        { kind: "plain", phrases: mechanics(step, timeline) },
        { kind: "plain", phrases: why ? [`${why}.`] : [] },
    ];
    if (step.stale) sentences.push({ kind: "stale", phrases: staleness(step, index, timeline) });
    if (step.race) {
        const phrases = ["Data race with ", ...whose(step.race, timeline), ": no happens-before edge orders the two."];
        sentences.push({ kind: "race", phrases });
    }
    for (const edge of step.edges ?? []) sentences.push({ kind: "order", phrases: ordering(edge, timeline) });
    return sentences.filter((sentence) => sentence.phrases.length > 0);
}
