// The outcome tables of `explore` and `stress`, with a bar for each count.
import { button, element, table } from "./dom.js";
import { MODEL_MEANINGS } from "./words.js";

/** @import {OutcomeRow, OutcomeTable} from "./types.js" */

const TIER_MEANINGS = {
    interpreted: "this CPU, given each access in program order",
    compiled: "this CPU, after the optimising compiler",
};

/** @param {number | null} count @param {number} total @param {boolean} isSampled */
function countCell(count, total, isSampled) {
    if (count === null) return element("td", "hint", "not found yet");
    if (count === 0) return element("td", "hint", isSampled ? "not seen" : "never");
    const percent = (100 * count) / total;
    const bar = element("div", "bar");
    bar.style.width = `${percent}%`;
    const share = isSampled ? ` (${percent < 0.01 ? "<0.01" : percent.toFixed(2)}%)` : "";
    return element("td", "count", count.toLocaleString("en") + share, element("div", "track", bar));
}

/** @param {OutcomeRow} row */
function judgement(row) {
    const word = row.status || row.expectation;
    const style = row.fails ? "race" : row.expectation === "interesting" ? "stale" : "";
    return element(
        "td",
        "",
        word ? element("b", `badge ${style}`, word) : "ends normally",
        row.description && element("div", "", row.description),
        row.detail && element("details", "", element("summary", "", "details"), element("pre", "", row.detail)),
    );
}

/** @param {string} model */
function columnHeading(model) {
    const meaning = Object.entries({ ...MODEL_MEANINGS, ...TIER_MEANINGS }).find(([name]) => name === model)?.[1];
    return element("div", "", model, element("div", "hint", meaning));
}

/** @param {OutcomeTable} outcomes @param {(execution: number) => void} open */
export function outcomeSection(outcomes, open) {
    const { columns } = outcomes;
    const totals = columns.map((_, column) => outcomes.rows.reduce((sum, row) => sum + (row.counts[column] ?? 0), 0));
    const canOpen = outcomes.rows.some((row) => row.execution !== undefined);
    const rows = outcomes.rows.map((row) => {
        const { execution } = row;
        const line = element(
            "tr",
            row.fails ? "fails" : "",
            element("td", "", row.text ? element("pre", "", row.text) : element("span", "hint", "no output")),
            judgement(row),
            ...row.counts.map((count, column) => countCell(count, totals[column], columns[column] in TIER_MEANINGS)),
            canOpen &&
                element("td", "", execution !== undefined && button("open", "Step through", () => open(execution))),
        );
        if (execution !== undefined) line.dataset.execution = String(execution);
        return line;
    });
    return element(
        "section",
        "outcomes",
        element("h2", "", outcomes.name),
        rows.length > 0 && table(["outcome", "result", ...columns.map(columnHeading), ...(canOpen ? [""] : [])], rows),
        element("p", "conclusion", outcomes.conclusion.trim()),
        canOpen &&
            element("p", "hint", "The counts are of the executions that the search tried. They are not probabilities."),
    );
}
