// Puts the page together: the verdict, the outcomes, and one execution at a time.
import { codeSection } from "./code.js";
import { button, byId, element, fill } from "./dom.js";
import { outcomeSection } from "./outcomes.js";
import { Stepper } from "./stepper.js";
import { MODEL_MEANINGS } from "./words.js";

/** @import {CompiledCode, Execution, Summary, Verdict} from "./types.js" */

/** @param {string} id */
function dataOf(id) {
    return JSON.parse(byId(id).textContent ?? "");
}

/** @type {Summary} */
const summary = dataOf("summary-data");
/** @type {Stepper | undefined} */
let stepper;

/** @param {Verdict} verdict @param {"h1" | "h2"} level @param {string} context */
function verdictBox(verdict, level, context) {
    // The odd parts were between backquotes.
    const parts = verdict.detail.trim().split(/`([^`\n]*)`/);
    return element(
        "div",
        `verdict ${verdict.tone}`,
        element(level, "", verdict.headline),
        verdict.detail &&
            element("p", "detail", ...parts.map((part, index) => (index % 2 ? element("code", "", part) : part))),
        element("p", "hint", context),
    );
}

/** @param {Execution} execution */
function modelText({ model }) {
    return `--memory=${model}: ${MODEL_MEANINGS[model]}`;
}

/** @param {Execution} execution */
function executionNotes(execution) {
    return [
        execution.steps.length === 0 && element("p", "", "The program did nothing that can be shown step by step."),
        execution.output && element("h2", "", "What the program printed"),
        execution.output && element("pre", "output", execution.output),
        execution.isOutputCut && element("p", "hint", "The rest of the output is left out."),
        execution.replay &&
            element(
                "p",
                "hint",
                "To repeat this execution, run the program with ",
                element("code", "", `--replay=${execution.replay}`),
            ),
    ];
}

/** @param {number} index */
function openExecution(index) {
    /** @type {Execution} */
    const execution = dataOf(`execution-data-${index}`);
    const rows = [...document.querySelectorAll("tr[data-execution]")];
    for (const row of rows) row.classList.toggle("current", row.getAttribute("data-execution") === String(index));
    const table = summary.tables.find((each) => each.rows.some((row) => row.execution === index));
    const outcome = table?.rows.find((row) => row.execution === index);
    if (table && outcome) {
        const name = outcome.status || outcome.text.trim().split("\n").at(-1) || "no output";
        const headline = `One execution of ${table.name} with the outcome “${name}”`;
        const detail = `${execution.verdict.headline}\n${execution.verdict.detail}`;
        const tone = outcome.fails ? "bad" : execution.verdict.tone;
        fill(byId("execution-verdict"), [verdictBox({ tone, headline, detail }, "h2", modelText(execution))]);
    }
    fill(byId("execution-notes"), executionNotes(execution));
    byId("execution").hidden = false;
    byId("stepper").hidden = execution.steps.length === 0;
    stepper?.close();
    stepper = execution.steps.length === 0 ? undefined : new Stepper(execution);
    return execution;
}

/** @param {CompiledCode[]} methods */
function showCode(methods) {
    fill(byId("code"), codeSection(methods));
    if (methods.length === 0) return;
    const jump = button("link", "See the compiled code beside its source", () => byId("code").scrollIntoView());
    byId("summary").firstElementChild?.append(jump);
}

function showReport() {
    document.title = `${summary.title} · jmmvm`;
    const context =
        summary.command === "run"
            ? `${summary.title} · ${modelText(openExecution(0))}`
            : `jmmvm ${summary.command} ${summary.title}`;
    fill(byId("summary"), [verdictBox(summary.verdict, "h1", context)]);
    fill(
        byId("outcomes"),
        summary.tables.map((table) =>
            outcomeSection(table, (index) => {
                openExecution(index);
                byId("execution").scrollIntoView();
            }),
        ),
    );
    if (document.getElementById("code-data")) showCode(dataOf("code-data"));
    const rows = summary.tables.flatMap((table) => table.rows).filter((row) => row.execution !== undefined);
    const first = rows.find((row) => row.fails) ?? rows.find((row) => row.expectation === "interesting") ?? rows[0];
    if (first?.execution !== undefined) openExecution(first.execution);
}

showReport();
