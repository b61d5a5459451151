// Writes reports of real executions, and uses them in headless Chromium as a reader would.
import assert from "node:assert/strict";
import { after, afterEach, describe, it } from "node:test";
import { cleanUp, closePages, jmmvm, openReport, projectFile, scratchFile, stepTo, textOf } from "./support.js";

/** @import {Page} from "playwright-core" */

const STORE_BUFFERING = projectFile("samples/jcstress/StoreBuffering.java");
const TOUR = projectFile("tests/cli/compiled/Tour.java");
const HOSTILE = "</script><img src=x><!-- 你好 &amp;";

// One source, so that it is compiled once. Its argument names the case.
const CASES = scratchFile(
    "Cases.java",
    `
public class Cases {
    static class Account {}
    static boolean flag = true;
    static int data, sum;
    static volatile boolean ready;

    static Thread start(String name, Runnable body) {
        Thread thread = new Thread(body, name);
        thread.start();
        return thread;
    }

    public static void main(String[] args) throws Exception {
        switch (args[0]) {
            case "stuck" -> {
                start("reader", () -> { while (flag) {} });
                Thread.sleep(10);
                flag = false;
            }
            case "published" -> {
                Thread reader = start("reader", () -> { while (!ready) {} System.out.println(data); });
                data = 42;
                ready = true;
                reader.join();
            }
            case "joined" -> {
                data = 1;
                start("writer", () -> data = 2).join();
            }
            case "locks" -> {
                Account account = new Account();
                Runnable visit = () -> { synchronized (account) { data++; } };
                visit.run();
                start("second", visit).join();
                synchronized (account) { account.wait(1); }
            }
            case "text" -> start("线程${HOSTILE}", () -> {
                System.out.println("输出${HOSTILE}"); // 注释
                throw new IllegalStateException("异常${HOSTILE}");
            }).join();
            case "loop" -> { for (int i = 0; i < 1000; i++) sum += 2; }
            case "long" -> {
                int[] cells = new int[150_000];
                for (int i = 0; i < cells.length; i++) cells[i] = i;
            }
            case "racy" -> {
                Runnable count = () -> { for (int i = 0; i < 2000; i++) sum++; };
                Thread other = start("other", count);
                count.run();
                other.join();
                System.out.println(sum + " " + new Object().hashCode());
            }
            case "lost" -> {
                Thread other = start("other", () -> sum++);
                sum++;
                other.join();
                assert sum == 2 : "an update is lost";
            }
        }
    }
}`,
);

/** The contrast of the text with the page behind it, as WCAG defines it. @param {Page} page @param {string} selector */
function contrastOf(page, selector) {
    return page
        .locator(selector)
        .first()
        .evaluate((node) => {
            const luminance = (/** @type {string} */ colour) =>
                [0.2126, 0.7152, 0.0722].reduce(
                    (sum, weight, channel) =>
                        sum + weight * ((Number(colour.match(/\d+/g)?.[channel]) / 255 + 0.055) / 1.055) ** 2.4,
                    0.05,
                );
            const paper = luminance(getComputedStyle(document.body).backgroundColor);
            const ink = luminance(getComputedStyle(node).color);
            return { ratio: Math.max(paper / ink, ink / paper), isDark: paper < ink };
        });
}

describe("--report", () => {
    afterEach(closePages);
    after(cleanUp);

    for (const scheme of /** @type {const} */ (["light", "dark"])) {
        it(`opens a stuck loop at its stale read, in ${scheme}`, async () => {
            const { page } = await openReport("run", ["--memory=jmm", CASES, "stuck"], 1, scheme);
            assert.match(await textOf(page, "body"), /^Stuck: .*reader is stuck at line 17 .* Cases.flag = true/);
            assert.deepEqual(await page.locator(".head").allInnerTexts(), ["main", "reader"]);
            assert.equal(await textOf(page, ".row.current .step"), "read flag: true stale race");
            assert.match(await textOf(page, ".source .current"), /^17 start\("reader"/);
            assert.match(await textOf(page, "#memory tr.current"), /^flag false ended true stale$/);
            assert.equal(await page.locator(".arrow.race.current").count(), 1);
            for (const selector of ["h1", ".hint", ".badge.stale", ".badge.race", ".link", ".source .current span"]) {
                const { ratio, isDark } = await contrastOf(page, selector);
                assert(ratio >= 4.5, `${selector} has a contrast of ${ratio}`);
                assert.equal(isDark, scheme === "dark");
            }
            await page.click(".sentence.stale .link");
            assert.equal(await textOf(page, ".row.current .step"), "write flag = false race");
        });
    }

    it("draws happens-before and reads-from, and says which model it chose", async () => {
        const { page, stdout, stderr } = await openReport("run", [CASES, "published"]);
        assert.equal(stdout, "42\n");
        assert.match(stderr, /running under --memory=sc/);
        assert.match(await textOf(page, "h1"), /no data race/);
        await stepTo(page, /volatile read Cases.ready: true/);
        assert.match(await textOf(page, ".sentence.order"), /Happens after main's step \d+: a volatile write/);
        assert.equal(await page.locator(".arrow.order.current").count(), 1);
        await stepTo(page, /read Cases.data: 42/);
        assert.equal(await page.locator(".arrow.reads.current").count(), 1);
        await page.click(".sentence .link");
        assert.equal(await textOf(page, "#step .action"), "write Cases.data = 42");
        assert.equal(await textOf(page, ".output"), "42");
    });

    it("does not change the execution that it records", () => {
        const run = ["--memory=weak", "--seed=3", CASES, "racy"];
        assert.equal(jmmvm(["--report=racy.html", ...run], 0).stdout, jmmvm(run, 0).stdout);
    });

    it("drops a working copy that happens-before has overtaken", async () => {
        const { page } = await openReport("run", ["--memory=jmm", CASES, "joined"]);
        await stepTo(page, /write Cases.data = 2/);
        assert.equal(await textOf(page, "#memory tr.current"), "data 2 1 stale 2");
        await stepTo(page, /sees that writer has ended/);
        assert.match(await textOf(page, "#memory"), /data 2 1 dropped ended/);
    });

    it("shows store buffers and cache lines", async () => {
        const { page } = await openReport("run", ["--memory=tso", CASES, "joined"]);
        await stepTo(page, /write Cases.data = 2/);
        assert.match(await textOf(page, "#buffers"), /oldest first writer data = 2$/);
        assert.equal(await textOf(page, "#memory tr.current"), "data 1");
        await stepTo(page, /drain Cases.data = 2/);
        assert.match(await textOf(page, "#buffers"), /All are empty/);
        assert.equal(await textOf(page, "#memory tr.current"), "data 2");
        assert.match(await textOf(page, "#caches tr.current"), / data.* I M$/);
        assert.match(await textOf(page, "#caches"), /On the bus: Read Invalidate/);
    });

    for (const model of ["sc", "hardware"]) {
        it(`takes the mark word from biased to thin to inflated, on ${model}`, async () => {
            const { page } = await openReport("run", [`--memory=${model}`, CASES, "locks"]);
            const layouts = new Map();
            await page.keyboard.press("End");
            for (let changes = 0; changes < 8; changes++) {
                await page.keyboard.press("l");
                assert.match((await textOf(page, ".bits")).replaceAll(" ", ""), /^[01]{64}$/);
                layouts.set(await textOf(page, ".trail strong"), await textOf(page, ".field .name, .field .meaning"));
            }
            assert.deepEqual([...layouts.keys()], ["biased", "unlocked", "thin", "inflated"]);
            await page.keyboard.press("End");
            assert.equal(await textOf(page, ".trail"), "biasable → biased → unlocked → thin → inflated");
            assert.equal(layouts.get("biased"), "thread main epoch 0 age 0 bias 1 lock 01");
            assert.match(layouts.get("thin"), /^lock record at 0x[0-9a-f]+ lock 00$/);
            assert.match(layouts.get("inflated"), /^monitor at 0x[0-9a-f]+ lock 10$/);
        });
    }

    it("sets source beside machine code, and links them", async () => {
        const { page } = await openReport("run", ["--memory=hardware", "-Xbatch", TOUR]);
        /** @param {string} name */
        const choose = async (name) => {
            const labels = await page.locator("#code option").allInnerTexts();
            await page.selectOption("#code select", { index: labels.findIndex((label) => label.startsWith(name)) });
        };
        await choose("Tour::publish");
        assert.equal(await page.locator(".preview").count(), 0);
        await page.locator(".source-pane .line", { hasText: "second = n" }).hover();
        assert.match(await textOf(page, ".machine-pane .lit"), /volatile write of Tour.second .* lock addl/);
        await page.locator(".machine-pane .line", { hasText: "write of Tour.first" }).hover();
        assert.match(await textOf(page, ".source-pane .lit"), /^\d+ first = n; barrier removed$/);
        assert.doesNotMatch(await textOf(page, ".machine-pane .lit"), /lock addl/);

        await choose("Tour::spin");
        await page.locator(".machine-pane .line", { hasText: "read of Tour.running" }).hover();
        assert.match(await textOf(page, ".source-pane .lit"), /return running; } hoisted \d+ while \(isRunning/);

        // The run keeps its locks for the steps, and the code is shown as it would be without that.
        assert.match(await textOf(page, "#lanes"), /lock/);
        await choose("Tour::label");
        assert.match(await textOf(page, ".preview"), /The copy that ran kept every lock/);
        assert.match(await textOf(page, ".source-pane"), /append\(n\); lock eliminated/);
        assert.doesNotMatch(await textOf(page, ".machine-pane"), /enter the lock/);
        await choose("Tour::deposit");
        assert.match(await textOf(page, ".remarks"), /locks coarsened/);
        assert.equal(await page.locator(".machine-pane .line", { hasText: "enter the lock" }).count(), 1);
    });

    it("says so when nothing was compiled", async () => {
        const { page } = await openReport("run", ["--memory=hardware", CASES, "locks"]);
        assert.match(await textOf(page, "#code"), /None of the program's methods was compiled. With -Xcomp/);
    });

    it("keeps source, thread names and output as text", async () => {
        const { page } = await openReport("run", [CASES, "text"]);
        assert((await textOf(page, "h1")).includes(`异常${HOSTILE}`));
        assert.equal(await textOf(page, ".head:last-child"), `线程${HOSTILE}`);
        assert((await textOf(page, ".output")).startsWith(`输出${HOSTILE} Exception in thread`));
        await stepTo(page, /prints “输出/);
        assert((await textOf(page, ".source .current")).endsWith(`"输出${HOSTILE}"); // 注释`));
        assert.equal(await page.locator("img").count(), 0);
    });

    it("folds a loop, and steps by keys, buttons, slider and mouse", async () => {
        const { page } = await openReport("run", [CASES, "loop"]);
        assert.match(
            await textOf(page, ".sheet .step"),
            // Where the fold begins depends on whether the first read misses the cache.
            /read sum: 0 write sum = 2 .*these 2 steps, 99[78] more times .*read sum: 1998 write sum = 2000/,
        );
        const steps = await page.locator(".row").count();
        /** @type {[() => Promise<void>, number][]} */
        const moves = [
            [() => page.keyboard.press("ArrowLeft"), 1],
            [() => page.click("#next"), 2],
            [() => page.locator("#slider").fill("3"), 4],
            [() => page.keyboard.press("ArrowRight"), 5], // Once, though the slider has the focus.
            [() => page.locator(".row").nth(2).click(), 3],
            [() => page.keyboard.press("End"), steps],
            [() => page.keyboard.press("ArrowDown"), steps],
        ];
        for (const [move, step] of moves) {
            await move();
            assert.equal(await textOf(page, "#position"), `step ${step} of ${steps}`);
        }
        assert.match(await textOf(page, "#memory"), /sum 2000/);
        assert.equal(await textOf(page, "#cut-notice:visible"), "");
    });

    it("holds over 100,000 steps in a few elements, and says that it has cut the rest", async () => {
        const { page } = await openReport("run", [CASES, "long"]);
        assert.match(await textOf(page, "#position"), /of 105,001$/);
        assert.match(await textOf(page, "#cut-notice"), /The trace was cut.* 45,0\d\d steps are left out/);
        await page.locator("#slider").fill("99000");
        assert.match(await textOf(page, ".row.current"), /^99001 write int\[\]#1\[(\d+)\] = \1$/);
        await page.keyboard.press("End");
        await stepTo(page, /^write int\[\]#1\[149999\] = 149999$/, "ArrowLeft");
        assert((await page.locator("*").count()) < 1000);
    });

    it("opens each explored outcome's own execution", async () => {
        const { page } = await openReport("explore", ["--memory=all", "--test=Plain", STORE_BUFFERING]);
        assert.match(await textOf(page, "h1"), /complete: 4 outcomes, and no failure/);
        assert.match(await textOf(page, ".outcomes tr.current"), /^0, 0 interesting .* never \d+ \d+ \d+ Step/);
        assert.equal(await page.locator(".bar").count(), 15);
        for (const row of await page.locator(".outcomes tbody tr").all()) {
            await row.getByRole("button").click();
            assert.equal(await textOf(page, ".output"), await row.locator("pre").innerText());
        }
    });

    it("opens a search's failure first, and admits a cut search", async () => {
        const { page } = await openReport("explore", ["--memory=sc", CASES, "lost"], 1);
        assert.match(await textOf(page, "#summary"), /found 1 failure.*an update is lost/);
        assert.match(await textOf(page, ".row.current"), / sum.* race$/);
        const cut = await openReport("explore", ["--max-executions=1", "--test=Plain", STORE_BUFFERING], 3);
        assert.match(await textOf(cut.page, "h1"), /incomplete/);
    });

    it("draws the outcomes of stress as bars", async () => {
        const { page } = await openReport("stress", ["--max-executions=2", CASES, "published"]);
        assert.equal(await textOf(page, "h1"), "No failure in 2 executions on this CPU.");
        assert.equal(await textOf(page, ".outcomes tbody"), "42 ends normally 1 (100.00%) 1 (100.00%)");
        assert.match(await textOf(page, ".outcomes thead"), /interpreted .* compiled /);
        const [bar, track] = [page.locator(".bar").first(), page.locator(".track").first()];
        assert.deepEqual(await bar.boundingBox(), await track.boundingBox());
    });

    it("refuses a file that it cannot or should not write, before it runs anything", () => {
        for (const command of ["run", "explore", "stress"]) {
            const { stdout, stderr } = jmmvm([command, "--report=missing/out.html", CASES, "published"], 1);
            assert.deepEqual(
                [stdout, stderr],
                ["", "jmmvm: cannot write missing/out.html: No such file or directory\n"],
            );
        }
        assert.match(jmmvm(["--report", CASES, "published"], 2).stderr, /expected the name of an HTML file/);
    });
});
