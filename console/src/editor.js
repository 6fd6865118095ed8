import * as cm from "./vendor/editor.js";

const KEYWORDS = "select from where distinct group order by having limit union and or not exists in is desc".split(" ");

/** The languages share their tokens, so one list colours all four. @type {[RegExp, string | null][]} */
const TOKENS = [
  [/%.*/, "comment"],
  [/"(\\.|[^"\\])*"?|'[^']*'?/, "string"],
  [/`[^`]*`?/, null],
  [/\d+(\.\d+)?/, "number"],
  [/[=~-]>|[:?]-|[*+?|^]/, "operator"],
  [new RegExp(`(${KEYWORDS.join("|")})(?![\\w-])`), "keyword"],
  [/[@$]?[\p{L}\d_]+/u, null],
];

const language = cm.StreamLanguage.define({
  token(stream) {
    const found = TOKENS.find(([pattern]) => stream.match(pattern));
    if (!found) stream.next();
    return found?.[1] ?? null;
  },
});

/** Enter always makes a new line, since the list also opens unasked. */
const COMPLETION_KEYS = [{ key: "Tab", run: cm.acceptCompletion }, ...cm.completionKeymap.filter(({ key }) => key !== "Enter")];

export class Editor {
  #view;

  /**
   * @param {HTMLElement} parent
   * @param {{run(): void, changed(): void, complete: import("@codemirror/autocomplete").CompletionSource}} on
   */
  constructor(parent, on) {
    const run = () => {
      on.run();
      return true;
    };
    this.#view = new cm.EditorView({
      parent,
      extensions: [
        cm.EditorView.cspNonce.of(document.querySelector("script")?.nonce ?? ""),
        cm.EditorView.contentAttributes.of({ "aria-label": "Query" }),
        cm.EditorView.lineWrapping,
        cm.EditorView.updateListener.of((update) => update.docChanged && on.changed()),
        cm.keymap.of([{ key: "Mod-Enter", run }, ...COMPLETION_KEYS, ...cm.defaultKeymap, ...cm.historyKeymap]),
        cm.placeholder("A path, XPath, select or rules. Ctrl+Enter runs it, and Tab takes a label."),
        cm.autocompletion({ override: [on.complete], icons: false, defaultKeymap: false, interactionDelay: 0 }),
        cm.syntaxHighlighting(cm.classHighlighter),
        cm.bracketMatching(),
        cm.history(),
        language,
      ],
    });
  }

  get text() {
    return this.#view.state.doc.toString();
  }

  set text(insert) {
    this.#view.dispatch({ changes: { from: 0, to: this.#view.state.doc.length, insert } });
    this.#view.dispatch({ selection: { anchor: this.#view.state.doc.length } });
  }

  focus() {
    this.#view.focus();
  }

  /** @param {string} error The server's message, which is marked if it gives a place. Empty for none. */
  mark(error) {
    const { state } = this.#view;
    const [, line, column, message] = error.match(/^query:(\d+):(\d+): (.*)/) ?? [];
    const at = Number(line) <= state.doc.lines ? state.doc.line(Number(line)).from + Number(column) - 1 : Number.NaN;
    const from = Math.max(0, Math.min(at, state.doc.length - 1));
    const to = Math.min(state.wordAt(from || 0)?.to ?? from + 1, state.doc.length);
    this.#view.dispatch(cm.setDiagnostics(state, message && at >= 0 ? [{ from, to, message, severity: "error" }] : []));
  }
}
