import Papa from 'papaparse';
import { plainCell } from '../../../base/formulas.js';
import type { ImportOptions } from '../../import-options.js';
import { badInput } from '../../incoming.js';
import { countLineEnds, LONGEST_RECORD } from '../../sources/text.js';
import type { Row } from '../../tabular/header.js';
import { StrayQuotes } from './csv-quotes.js';

/** A row with odd quotes waits for this much text after it, in case one of its cells goes on over more lines. */
const LOOK_AHEAD = 1 << 16;

/** Each odd row can make the parser look through the rest of a piece. After so many, all of it is read loosely. */
const MOST_RESTARTS = 8;

/** Splits delimited text into rows as it arrives. */
export class RowSplitter {
  /** The first line whose quotes were taken for text, and the first that may have swallowed rows. */
  readonly doubts: { stray?: number; unsure?: number } = {};
  #width = 0;
  readonly #quotes: StrayQuotes;
  #rest = '';
  #line = 1;
  readonly #looseCell: RegExp;

  constructor(
    private readonly file: string,
    private readonly delimiter: string,
    private readonly quoting?: ImportOptions['quoting'],
  ) {
    this.#quotes = new StrayQuotes(delimiter);
    const end = `(?=${delimiter.replace(/[^\w\s]/g, '\\$&')}|\\n|$)`;
    const doubled = '"([^"]*(?:""[^"]*)*)"';
    const backslashed = '"([^"\\\\]*(?:\\\\[^][^"\\\\]*)*)"';
    this.#looseCell = new RegExp(` *${doubled} *${end}| *${backslashed} *${end}|[^\\n]*?${end}`, 'y');
  }

  /** The rows that are complete so far. */
  split(piece: string, isLast: boolean): Row[] {
    const rows: Row[] = [];
    const text = this.#rest + piece;
    let at = 0;
    const push = (cells: string[], lineEnds: number) => {
      for (let column = 0; column < cells.length; column++) cells[column] = plainCell(cells[column]!);
      rows.push({ cells, line: this.#line });
      this.#line += lineEnds;
      this.#width = Math.max(this.#width, cells.length);
    };
    const takeLines = (end: number, cellsOf: (line: string) => string[]) => {
      if (end > at) for (const line of text.slice(at, end).replace(/\n$/, '').split('\n')) push(cellsOf(line), 1);
      at = end;
    };
    const take = (cells: string[], end: number) => {
      const lineEnds = countLineEnds(text, at, end);
      const isSuspect = lineEnds > (text[end - 1] === '\n' ? 1 : 0) || cells.length < this.#width;
      const doubt = isSuspect && !this.quoting && this.#quotes.judge(text.slice(at, end), cells.length, this.#width);
      if (doubt) this.doubts[doubt] ??= this.#line;
      if (doubt === 'stray') takeLines(end, (line) => this.#quotes.cellsOf(line));
      else push(cells, lineEnds);
      at = end;
    };
    if (this.quoting === 'off')
      takeLines(isLast ? text.length : text.lastIndexOf('\n') + 1, (line) => line.split(this.delimiter));
    const hasSpacedQuotes = text.includes(`${this.delimiter} "`);
    /** Takes the well-formed rows from here on, and says whether an odd one stopped it. */
    const takeWellFormed = () => {
      const start = at;
      let isOdd = false;
      const parser: Papa.Parser = new Papa.Parser({
        delimiter: this.delimiter,
        newline: '\n',
        step: ({ data, errors, meta }: Papa.ParseStepResult<string[][]>) => {
          isOdd = errors.length > 0 || (hasSpacedQuotes && data[0]!.some((cell) => /^ +"/.test(cell)));
          if (isOdd) parser.abort();
          else take(data[0]!, Math.min(start + meta.cursor, text.length));
        },
        fastMode: false,
      });
      const { errors } = parser.parse(text.slice(start), 0, !isLast) as Papa.ParseResult<string[]>;
      return isOdd || errors.length > 0 || text.length - at > LONGEST_RECORD;
    };
    const hasMore = () => this.quoting !== 'off' && at < text.length;
    for (let odd = 0; hasMore() && (odd > MOST_RESTARTS || takeWellFormed()); odd++) {
      if (!isLast && text.length - at < LOOK_AHEAD) break;
      take(...this.#looseRow(text, at));
    }
    this.#rest = text.slice(at);
    return rows;
  }

  /** Reads what people and careless programs write: a space before a quote, `\"`, or quotes that are just text. */
  #looseRow(text: string, start: number): [cells: string[], end: number] {
    const cells: string[] = [];
    for (let at = start; ; at += this.delimiter.length) {
      this.#looseCell.lastIndex = at;
      const [whole, doubled, backslashed] = this.#looseCell.exec(text)!;
      const inQuotes = doubled?.replaceAll('""', '"') ?? backslashed?.replace(/\\(["\\])/g, '$1');
      // Files with tabs are mostly written with no quoting at all.
      if (inQuotes === undefined && this.delimiter !== '\t' && /^"/.test(whole) && whole.split('"').length % 2 === 0) {
        const line = this.#line + countLineEnds(text, start, at);
        const wayOut =
          'Close it, and write "" for a quote inside it. If quotes are just text in this file, use --quoting off.';
        if (whole !== '"' || this.quoting)
          throw badInput(this.file, line, `A quote opens a cell here and is not closed. ${wayOut}`);
        this.doubts.stray ??= line;
      }
      cells.push(inQuotes ?? whole);
      at += whole.length;
      if (at === text.length || text[at] === '\n') return [cells, Math.min(at + 1, text.length)];
    }
  }
}
