// What the tests of the report share: a scratch folder, a way to run jmmvm in it, and a headless browser.
import assert from "node:assert/strict";
import { spawnSync } from "node:child_process";
import { existsSync, mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { delimiter, join } from "node:path";
import { fileURLToPath, pathToFileURL } from "node:url";
import { chromium } from "playwright-core";

/** @import {Page} from "playwright-core" */

const ROOT = fileURLToPath(new URL("../..", import.meta.url));
const JMMVM = process.env.JMMVM ?? join(ROOT, "build", "jmmvm");
const TIMEOUT_MILLIS = 300_000;

function findChromium() {
    const onPath = (process.env.PATH ?? "").split(delimiter).map((folder) => join(folder, "chromium"));
    const path = process.env.CHROMIUM ?? onPath.find((candidate) => existsSync(candidate));
    assert(path, "these tests need chromium on the PATH, or its path in CHROMIUM");
    return path;
}

const folder = mkdtempSync(join(tmpdir(), "jmmvm-report-"));
const browser = await chromium.launch({
    executablePath: findChromium(),
    args: ["--disable-gpu", "--disable-quic"],
    timeout: TIMEOUT_MILLIS,
});
/** Script errors, dialogs and attempts to load anything but the page. @type {string[]} */
const faults = [];
let reports = 0;

/** Call it after each test. */
export async function closePages() {
    await Promise.all(browser.contexts().map((context) => context.close()));
    assert.deepEqual(faults.splice(0), []);
}

export async function cleanUp() {
    await browser.close();
    rmSync(folder, { recursive: true });
}

/** @param {string} name A path from the project's root. */
export function projectFile(name) {
    return join(ROOT, name);
}

/** @param {string} name @param {string} text */
export function scratchFile(name, text) {
    writeFileSync(join(folder, name), text);
    return name;
}

/** @param {string[]} args @param {number} status */
export function jmmvm(args, status) {
    const env = { ...process.env, XDG_CACHE_HOME: folder, LC_ALL: "C.UTF-8" };
    const done = spawnSync(JMMVM, args, { cwd: folder, env, encoding: "utf8", timeout: TIMEOUT_MILLIS });
    assert.equal(done.status, status, `jmmvm ${args.join(" ")}\n${done.stdout}\n${done.stderr}`);
    return done;
}

/**
 * Runs a command with --report, checks its exit status, and opens the page.
 * @param {string} command @param {string[]} args @param {number} status @param {"light" | "dark"} colorScheme
 */
export async function openReport(command, args, status = 0, colorScheme = "light") {
    const file = join(folder, `${++reports}.html`);
    const done = jmmvm([command, `--report=${file}`, ...args], status);
    const url = pathToFileURL(file).href;
    const page = await browser.newPage({ viewport: { width: 1280, height: 800 }, colorScheme, offline: true });
    page.setDefaultTimeout(TIMEOUT_MILLIS);
    page.on("pageerror", (error) => faults.push(String(error.stack)));
    page.on("console", (message) => faults.push(message.text()));
    page.on("request", (request) => request.url() === url || faults.push(request.url()));
    await page.goto(url);
    return { page, ...done };
}

/** The text of all that matches, with single spaces. @param {Page} page @param {string} selector */
export async function textOf(page, selector) {
    return (await page.locator(selector).allInnerTexts()).join(" ").replace(/\s+/g, " ").trim();
}

/** Presses a key until the current step's text matches. @param {Page} page @param {RegExp} wanted */
export async function stepTo(page, wanted, key = "ArrowRight") {
    for (let last = ""; !wanted.test(await textOf(page, "#step .action")); await page.keyboard.press(key)) {
        const position = await textOf(page, "#position");
        assert.notEqual(position, last, `no step matches ${wanted}`);
        last = position;
    }
}
