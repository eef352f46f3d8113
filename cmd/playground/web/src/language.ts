// Highlighting only: the engine's parser alone decides what a spec means.
import { HighlightStyle, StreamLanguage, syntaxHighlighting, type StringStream } from "@codemirror/language";
import type { Extension } from "@codemirror/state";
import { tags } from "@lezer/highlight";

interface State {
  /** The keyword of the command, or "" before it. */
  command: string;
  quoted: boolean;
}

/** The commands whose strings are prose or paths, and not formulas. */
const prose = new Set(["statement", "erratum", "beyond", "labels", "cite", "load"]);

function inFormula(stream: StringStream): string | null {
  if (stream.match(/^(?:[AEI]|(?:if|then|else|sum|min|max|mex|count)\b)/)) return "keyword";
  if (stream.match(/^\?\w+/)) return "meta";
  if (stream.match(/^@?\d+/)) return "number";
  if (stream.match(/^[$.]?[a-zA-Z]\w*(?=[([])/)) return "typeName";
  if (stream.match(/^[a-zA-Z]\w*/)) return "string";
  stream.next();
  return null;
}

function token(stream: StringStream, state: State, keywords: string[]): string | null {
  if (stream.eat('"')) {
    state.quoted = !state.quoted;
    return "string";
  }
  if (state.quoted) {
    if (!prose.has(state.command)) return inFormula(stream);
    stream.eatWhile(/[^"]/);
    return "string";
  }
  if (stream.match(/^#.*/)) return "comment";
  if (stream.match(/^\d+/)) return "number";
  if (stream.match(/^\w+/)) {
    if (state.command) return null;
    state.command = stream.current();
    return state.command === "end" || keywords.includes(state.command) ? "keyword" : null;
  }
  if (/[;:]/.test(stream.next() ?? "")) state.command = "";
  return null;
}

export function language(keywords: string[]): Extension {
  return [
    StreamLanguage.define<State>({
      startState: () => ({ command: "", quoted: false }),
      token: (stream, state) => token(stream, state, keywords),
      languageData: { commentTokens: { line: "#" } },
    }),
    syntaxHighlighting(
      HighlightStyle.define([
        { tag: tags.keyword, class: "token-keyword" },
        { tag: tags.comment, class: "faint" },
        { tag: tags.string, class: "good" },
        { tag: [tags.number, tags.meta], class: "doubtful" },
        { tag: tags.typeName, class: "notable" },
      ]),
    ),
  ];
}
