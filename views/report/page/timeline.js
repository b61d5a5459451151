// Answers what was so at a given step. Every question is a binary search, so a jump costs no more than a step.
import { nameShortener } from "./names.js";

/** @import {Execution, Header, LineState, Step} from "./types.js" */

const MOST_STEPS_SCANNED = 2000;
const SHARED = -1;

/**
 * How many of the ascending numbers are at most `limit`.
 * @param {number[]} numbers @param {number} limit
 */
export function countUpTo(numbers, limit) {
    let low = 0;
    for (let high = numbers.length; low < high;) {
        const middle = (low + high) >> 1;
        if (numbers[middle] <= limit) low = middle + 1;
        else high = middle;
    }
    return low;
}

/** @param {Step} step */
function variableOf(step) {
    return step.value === undefined ? undefined : step.subject;
}

/** @param {Step} step */
function lineOf(step) {
    return step.cache?.line;
}

/**
 * The values that some things take, step by step.
 * @template Value
 */
class Changes {
    /** @type {Map<string | number, {steps: number[], values: Value[]}>} */
    #byKey = new Map();

    /** @param {string | number} key @param {number} step @param {Value} value */
    add(key, step, value) {
        let changes = this.#byKey.get(key);
        if (!changes) this.#byKey.set(key, (changes = { steps: [], values: [] }));
        changes.steps.push(step);
        changes.values.push(value);
    }

    /**
     * The last change from step `since` to step `step`.
     * @param {string | number} key @param {number} step @param {number} since
     */
    at(key, step, since) {
        const changes = this.#byKey.get(key);
        if (!changes) return undefined;
        const last = countUpTo(changes.steps, step) - 1;
        return last >= 0 && changes.steps[last] >= since
            ? { step: changes.steps[last], value: changes.values[last] }
            : undefined;
    }

    /** @param {string | number} key @param {number} step @param {number} since @param {number} most */
    latest(key, step, since, most) {
        const { steps, values } = this.#byKey.get(key) ?? { steps: [], values: [] };
        const end = countUpTo(steps, step);
        return values.slice(Math.max(countUpTo(steps, since - 1), end - most), end);
    }

    /** @param {string | number} key */
    firstStep(key) {
        return this.#byKey.get(key)?.steps[0];
    }
}

export class Timeline {
    /** @type {Changes<string>} */ #memory = new Changes();
    /** @type {Changes<null>} */ #writes = new Changes();
    /** @type {Changes<string>} */ #seen = new Changes();
    /** @type {Changes<string[]>} */ #buffers = new Changes();
    /** @type {Changes<Header>} */ #headers = new Changes();
    /** @type {Changes<LineState>} */ #copies = new Changes();
    /** @type {Changes<string>} */ #lineUses = new Changes();
    /** @type {number[]} */ #collections = [];
    /** @type {Map<number, number>} */ #ends = new Map();
    /** The one lane that uses a variable or a line, or SHARED. @type {Map<string | number, number>} */
    #users = new Map();

    /** @param {Execution} execution */
    constructor(execution) {
        this.execution = execution;
        this.steps = execution.steps;
        this.shorten = nameShortener(this.steps);
        this.cut = this.steps.findIndex((step) => step.kind === "cut");
        this.steps.forEach((step, index) => this.#learn(step, index));
    }

    /** @param {Step} step @param {number} index */
    #learn(step, index) {
        if (step.subject !== undefined && step.value !== undefined)
            this.#learnAccess(step, index, step.subject, step.value);
        for (const thing of [variableOf(step), lineOf(step)]) {
            if (thing === undefined) continue;
            this.#users.set(thing, (this.#users.get(thing) ?? step.lane) === step.lane ? step.lane : SHARED);
        }
        if (step.kind === "end") this.#ends.set(step.lane, index);
        if (step.buffer) this.#buffers.add(step.lane, index, step.buffer);
        if (step.header) this.#headers.add(step.header.object, index, step.header);
        if (step.collected || step.kind === "cut") this.#collections.push(index);
        if (step.cache) this.#lineUses.add(step.cache.line, index, step.cache.variable);
        for (const [lane, line, state] of step.copies ?? []) this.#copies.add(`${lane} ${line}`, index, state);
    }

    /** @param {Step} step @param {number} index @param {string} variable @param {string} value */
    #learnAccess(step, index, variable, value) {
        if (step.kind !== "drain") this.#seen.add(`${step.lane} ${variable}`, index, value);
        if (step.kind === "write" || step.kind === "update") this.#writes.add(variable, index, null);
        if (step.kind !== "read" && !step.buffered) {
            this.#memory.add(variable, index, value);
        } else if (!this.memory(variable, index)) {
            // Its first access tells what it held before. Under tso a stale read sees memory, and misses a buffer.
            const seesMemory = step.kind === "read" && this.execution.model === "tso";
            this.#memory.add(variable, index, seesMemory ? value : (step.other ?? value));
        } else if (
            step.kind === "read" &&
            !step.stale &&
            !step.forwarded &&
            this.memory(variable, index)?.value !== value
        ) {
            this.#memory.add(variable, index, value); // The class library has written it.
        }
    }

    /** What came before a cut says nothing about what follows it. @param {number} index */
    #since(index) {
        return this.cut >= 0 && index >= this.cut ? this.cut : 0;
    }

    /** @param {number} index */
    #sinceCollection(index) {
        return this.#collections[countUpTo(this.#collections, index) - 1] ?? 0;
    }

    /** @param {string} variable @param {number} index */
    memory(variable, index) {
        return this.#memory.at(variable, index, this.#since(index));
    }

    /** @param {string} variable @param {number} index */
    lastWrite(variable, index) {
        return this.#writes.at(variable, index, this.#since(index))?.step;
    }

    /** What the thread last read or wrote. @param {number} lane @param {string} variable @param {number} index */
    lastSeen(lane, variable, index) {
        return this.#seen.at(`${lane} ${variable}`, index, this.#since(index))?.value;
    }

    /** @param {number} lane @param {number} index */
    buffer(lane, index) {
        return this.#buffers.at(lane, index, this.#since(index))?.value ?? [];
    }

    /** @param {string} object @param {number} index @param {number} most */
    headers(object, index, most) {
        return this.#headers.latest(object, index, this.#since(index), most);
    }

    /** @param {number} lane @param {number} line @param {number} index */
    copy(lane, line, index) {
        return this.#copies.at(`${lane} ${line}`, index, this.#sinceCollection(index))?.value;
    }

    /** @param {number} line @param {number} index */
    variablesIn(line, index) {
        return [...new Set(this.#lineUses.latest(line, index, this.#sinceCollection(index), MOST_STEPS_SCANNED))];
    }

    /**
     * The distinct things that the steps up to `index` are about, newest first.
     * @template Thing
     * @param {number} index @param {number} most @param {(step: Step) => Thing | undefined} thingOf
     * @param {number} since
     */
    recent(index, most, thingOf, since = this.#since(index)) {
        /** @type {Set<Thing>} */
        const things = new Set();
        const first = Math.max(since, index - MOST_STEPS_SCANNED);
        for (let at = index; at >= first && things.size < most; at--) {
            const thing = thingOf(this.steps[at]);
            if (thing !== undefined) things.add(thing);
        }
        return [...things];
    }

    /**
     * The same, but of what only one thread ever uses, just the step's own: the rest would crowd out what matters.
     * @template {string | number} Thing
     * @param {number} index @param {number} most @param {(step: Step) => Thing | undefined} thingOf
     * @param {number} since
     */
    #recentShared(index, most, thingOf, since) {
        const own = thingOf(this.steps[index]);
        const matters = (/** @type {Thing} */ thing) =>
            thing === own || this.execution.threads.length === 1 || this.#users.get(thing) === SHARED;
        const sharedThingOf = (/** @type {Step} */ step) => {
            const thing = thingOf(step);
            return thing !== undefined && matters(thing) ? thing : undefined;
        };
        return this.recent(index, most, sharedThingOf, since);
    }

    /** In the order of their first use, so that rows keep their places. @param {number} index @param {number} most */
    recentVariables(index, most) {
        const firstUse = (/** @type {string} */ variable) => this.#memory.firstStep(variable) ?? 0;
        const variables = this.#recentShared(index, most, variableOf, this.#since(index));
        return variables.sort((one, other) => firstUse(one) - firstUse(other));
    }

    /** @param {number} index @param {number} most */
    recentLines(index, most) {
        return this.#recentShared(index, most, lineOf, this.#sinceCollection(index)).sort((one, other) => one - other);
    }

    /** @param {number} lane @param {number} index */
    hasEnded(lane, index) {
        return index >= (this.#ends.get(lane) ?? Infinity);
    }

    /** @param {number} index @param {number} most */
    recentLanes(index, most) {
        const { threads } = this.execution;
        if (threads.length <= most) return [...threads.keys()];
        return this.recent(index, most, (step) => step.lane).sort((one, other) => one - other);
    }

    /**
     * Whether a chain of edges leads from step `earlier` to where the thread stands at step `index` (JLS 17.4.5).
     * @param {number} earlier @param {number} lane @param {number} index
     */
    happensBefore(earlier, lane, index) {
        const reached = new Map([[lane, index]]); // For each thread, its last step that is known to.
        for (let at = index; at > earlier; at--) {
            const step = this.steps[at];
            if (!step.edges || at > (reached.get(step.lane) ?? -1)) continue;
            for (const { from, rule } of step.edges) {
                // A final field's guarantee is not passed on (JLS 17.5.1).
                if (rule !== "final") reached.set(from.lane, Math.max(reached.get(from.lane) ?? -1, from.step ?? -1));
            }
        }
        return earlier <= (reached.get(this.steps[earlier].lane) ?? -1);
    }
}
