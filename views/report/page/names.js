// Lanes and tables are narrow, so they call "Outer$Inner#1.count" just "count" where no other variable has that name.

/** @import {Step} from "./types.js" */

const OUTER_CLASSES = /[\p{L}\w$]+\$(?=\p{L})/gu;

/** @param {string} name */
function withoutOwner(name) {
    return name.slice(name.indexOf(".") + 1);
}

/** @param {Step[]} steps @returns {(name: string) => string} */
export function nameShortener(steps) {
    /** The one name that each short name stands for, or null. @type {Map<string, string | null>} */
    const meanings = new Map();
    for (const { subject, value, header } of steps) {
        if (subject === undefined || (value === undefined && !header)) continue;
        const short = withoutOwner(subject);
        meanings.set(short, meanings.has(short) && meanings.get(short) !== subject ? null : subject);
    }
    return (name) => {
        const isUnique = meanings.get(withoutOwner(name)) === name && !name.endsWith(".class");
        return (isUnique ? withoutOwner(name) : name).replace(OUTER_CLASSES, "");
    };
}
