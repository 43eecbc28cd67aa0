import { badInput } from '../../incoming.js';
import { countLineEnds, LONGEST_RECORD, tooLong } from '../../sources/text.js';

/** A string, a comment or a bracket. A quote or slash alone starts one of the first two that is not complete yet. */
const TOKEN = /"[^"\\\n]*(?:\\.[^"\\\n]*)*"|\/\/[^\n]*\n|\/\*.*?\*\/|[{}[\]"/]/gs;
const NOTHING = /^(?:[\s,]|null)*$/;
/** Twice the depth that groups can have, since a list around a group is a level too. */
const DEEPEST = 64;

/** An array or object that has been read to its end. */
export interface JsonSpan {
  /** The keys that lead to it, with `[]` for a step into an array. */
  readonly path: readonly string[];
  readonly isArray: boolean;
  readonly length: number;
  readonly line: number;
  /** Present if it is one of the records. */
  readonly text?: string;
}

/**
 * Finds where each record of a JSON text starts and ends, so that a file of any size can be parsed a record at a time.
 * The records are the objects at the top, or what is in an array at the top or at `member`.
 */
export class JsonSplitter {
  #text = '';
  #scanned = 0;
  /** How much was dropped before `#text`. */
  #dropped = 0;
  #line = 1;
  #lineAt = 0;
  #key = '';
  readonly #open: { isArray: boolean; start: number; line: number; isList: boolean }[] = [];
  readonly #path: string[] = [];
  /** The depth of the record that is being read, if one is. */
  #recordDepth: number | undefined;

  /** With `outline`, nothing is a record, and whatever closes near the top is reported. */
  constructor(
    private readonly file: string,
    private readonly member: string | undefined,
    private readonly outline = false,
  ) {}

  *split(piece: string, isLast = false): Generator<JsonSpan> {
    this.#text += isLast ? `${piece}\n` : piece;
    const text = this.#text;
    for (;;) {
      TOKEN.lastIndex = this.#scanned;
      const match = TOKEN.exec(text);
      if (!match && !isLast) break;
      const token = match?.[0] ?? '';
      const at = match?.index ?? text.length;
      const isBetween = this.#recordDepth === undefined && !this.outline && (this.#open.at(-1)?.isList ?? true);
      if (isBetween && (token[0] === '"' || !NOTHING.test(text.slice(this.#scanned, at)))) {
        const stray = this.#scanned + text.slice(this.#scanned).search(/[^\s,]/);
        throw badInput(this.file, this.#lineOf(stray), 'A record was expected here: a JSON object, in { and }.');
      }
      if (!match) break;
      if (token === '"' && text.includes('\n', at)) {
        throw badInput(this.file, this.#lineOf(at), 'A quote is not closed on its line. Write \\n for a line break.');
      }
      if (!isLast && (token === '"' || (token === '/' && (text[at + 1] ?? '/').match(/[/*]/)))) break;
      this.#scanned = at + token.length;
      if (token === '{' || token === '[') this.#enter(token === '[', at);
      else if (token === '}' || token === ']') yield* this.#leave(token === ']', at);
      else if (token[0] === '"') this.#key = token.slice(1, -1);
    }
    const unclosed = isLast && this.#open.at(this.#recordDepth ?? -1);
    if (unclosed)
      throw badInput(this.file, unclosed.line, 'The file ends before this bracket is closed. Is it cut short?');
    this.#dropScanned();
  }

  #enter(isArray: boolean, at: number): void {
    const depth = this.#open.length;
    if (depth >= DEEPEST)
      throw badInput(this.file, this.#lineOf(at), 'This is nested too deep: groups can be 32 deep.');
    const outer = this.#open.at(-1);
    if (outer) this.#path.push(outer.isArray ? '[]' : this.#key);
    let isList = false;
    if (this.#recordDepth === undefined && !this.outline) {
      if (outer ? outer.isList : !isArray && !this.member) this.#recordDepth = depth;
      else isList = isArray && this.#path.join('.') === (this.member ?? '');
    }
    this.#open.push({ isArray, start: this.#dropped + at, line: this.#lineOf(at), isList });
  }

  *#leave(isArray: boolean, at: number): Generator<JsonSpan> {
    const open = this.#open.pop();
    if (open?.isArray !== isArray) throw badInput(this.file, this.#lineOf(at), 'This bracket matches none before it.');
    const start = open.start - this.#dropped;
    const isRecord = this.#open.length === this.#recordDepth;
    if (isRecord || (this.outline && this.#open.length <= 3)) {
      const closed = { path: [...this.#path], isArray, length: at + 1 - start, line: open.line };
      yield isRecord ? { ...closed, text: this.#text.slice(start, at + 1) } : closed;
    }
    if (isRecord) this.#recordDepth = undefined;
    this.#path.pop();
  }

  #lineOf(at: number): number {
    if (at > this.#lineAt) this.#line += countLineEnds(this.#text.slice(this.#lineAt, at));
    this.#lineAt = Math.max(at, this.#lineAt);
    return this.#line;
  }

  #dropScanned(): void {
    const record = this.#recordDepth === undefined ? undefined : this.#open[this.#recordDepth]!;
    const end = record ? record.start - this.#dropped : this.#scanned;
    this.#lineOf(end);
    this.#text = this.#text.slice(end);
    this.#dropped += end;
    this.#scanned -= end;
    this.#lineAt -= end;
    if (this.#text.length > LONGEST_RECORD) throw tooLong(this.file, record?.line ?? this.#line);
  }
}
