// The data in a report. page.cpp writes the Summary, and execution_report.cpp and trace_json.cpp each Execution.

/**
 * @typedef {object} Verdict
 * @property {"good" | "doubtful" | "bad"} tone
 * @property {string} headline
 * @property {string} detail
 *
 * @typedef {object} OutcomeRow
 * @property {string} text
 * @property {string} status Empty if it ended normally.
 * @property {boolean} fails
 * @property {string} expectation
 * @property {string} description
 * @property {string} detail
 * @property {(number | null)[]} counts By column; null where an incomplete search has not found it.
 * @property {number} [execution]
 *
 * @typedef {object} OutcomeTable
 * @property {string} name
 * @property {string} conclusion
 * @property {string[]} columns
 * @property {OutcomeRow[]} rows
 *
 * @typedef {object} Summary
 * @property {"run" | "explore" | "stress"} command
 * @property {string} title
 * @property {Verdict} verdict
 * @property {OutcomeTable[]} tables
 */

/**
 * @typedef {object} Origin An earlier step.
 * @property {number} lane
 * @property {number} [step] It may be the marker that stands for it.
 *
 * @typedef {"monitor" | "volatile" | "ordered" | "fence" | "start" | "join" | "interrupt" | "initialization"
 *     | "final"} Rule
 *
 * @typedef {object} Edge
 * @property {Origin} from
 * @property {Rule} rule
 * @property {string} [through]
 *
 * @typedef {object} Header
 * @property {string} object
 * @property {string} before In hexadecimal, as is `after`.
 * @property {string} after
 * @property {string} [owner]
 * @property {string} [why]
 *
 * @typedef {"M" | "E" | "S" | "S*" | "I"} LineState
 *
 * @typedef {object} CacheAccess
 * @property {"hit" | "miss" | "forwarded" | "stale" | "prefetched" | "early" | "copy" | "buffered" | "drained"
 *     | "store" | "locked"} action
 * @property {number} line
 * @property {string} variable
 * @property {string[]} messages
 *
 * @typedef {object} Step See step.h.
 * @property {"read" | "write" | "update" | "drain" | "barrier" | "freeze" | "lock" | "unlock" | "wait" | "notify"
 *     | "header" | "start" | "end" | "initialized" | "learn" | "call" | "queue" | "halt" | "repeat" | "cut"} kind
 * @property {number} lane
 * @property {number} [place]
 * @property {string} [subject]
 * @property {string} [value]
 * @property {string} [other] If it differs: of a read the newest value, of a write the one before.
 * @property {"opaque" | "ordered" | "volatile"} [mode]
 * @property {true} [stale]
 * @property {true} [forwarded]
 * @property {true} [buffered]
 * @property {true} [failed]
 * @property {Origin} [source]
 * @property {Origin} [race]
 * @property {Edge[]} [edges]
 * @property {string[]} [buffer]
 * @property {Header} [header]
 * @property {CacheAccess} [cache]
 * @property {[lane: number, line: number, state: LineState][]} [copies]
 * @property {true} [collected]
 * @property {string} [printed]
 * @property {number} [count]
 * @property {number} [period]
 *
 * @typedef {object} Place
 * @property {string} file
 * @property {number} line
 * @property {number} first The number of the first line in `text`.
 * @property {string[]} text
 *
 * @typedef {object} Execution
 * @property {"hardware" | "sc" | "tso" | "weak" | "jmm"} model
 * @property {string} replay
 * @property {Verdict} verdict
 * @property {string} output
 * @property {boolean} isOutputCut
 * @property {string[]} threads
 * @property {Step[]} steps
 * @property {Place[]} places
 */

/**
 * @typedef {object} CodeLine
 * @property {"instruction" | "label" | "comment"} kind
 * @property {string} text
 * @property {string[]} source The ids of its source line and of the calls through which that was inlined.
 * @property {true} [rare]
 *
 * @typedef {object} CodeRemark
 * @property {string} text
 * @property {string[]} source
 *
 * @typedef {object} CompiledCode See code_json.cpp.
 * @property {string} name
 * @property {boolean} isPreview It is not the copy that ran, which reported its locks.
 * @property {{id: string, file: string, line: number, text: string}[]} source
 * @property {CodeRemark[]} remarks
 * @property {CodeLine[]} lines
 */

export {};
