import { onOneLine } from '../../base/control-characters.js';
import { textWidth } from '../../base/text-width.js';

const SPACE = 0x20;
const LINE_FEED = 0x0a;

/** Where a column's cells go in a line. */
export interface PlacedColumn {
  readonly column: number;
  readonly width: number;
  readonly alignsRight: boolean;
}

/**
 * The rows of a table that are laid out together, each cell on one line. It keeps them as UTF-8: a thousand rows of
 * strings cost as much in collecting garbage, joining and encoding as reading their records does.
 */
export class TablePage {
  rowCount = 0;
  /** For each column, the width of its widest cell, and whether it has any text. */
  readonly widest: number[];
  readonly isFilled: boolean[];
  #bytes = Buffer.allocUnsafe(4096);
  /** Of the cells, row after row: where each starts, and the terminal columns that it takes. */
  readonly #starts = [0];
  readonly #widths: number[] = [];

  constructor(private readonly columnCount: number) {
    this.widest = Array(columnCount).fill(0);
    this.isFilled = Array(columnCount).fill(false);
  }

  add(row: readonly string[]): void {
    const first = this.rowCount++ * this.columnCount;
    const isPlain = this.#putIfPlain(row.join(''), this.#starts[first]!);
    for (let column = 0; column < this.columnCount; column++) {
      const start = this.#starts[first + column]!;
      const text = row[column]!;
      let [width, length] = [text.length, text.length];
      if (!isPlain && text !== '') {
        const shown = onOneLine(text);
        [width, length] = [textWidth(shown), this.#room(start + shown.length * 3).write(shown, start)];
      }
      this.#starts[first + column + 1] = start + length;
      this.#widths[first + column] = width;
      if (width > this.widest[column]!) this.widest[column] = width;
      if (length > 0) this.isFilled[column] = true;
    }
  }

  clear(): void {
    this.rowCount = 0;
    this.widest.fill(0);
    this.isFilled.fill(false);
  }

  cell(row: number, column: number): string {
    const at = row * this.columnCount + column;
    return this.#bytes.toString('utf8', this.#starts[at], this.#starts[at + 1]);
  }

  /** A line for each row, with `gutter` spaces between the columns and none at its end. No cell is cut. */
  lines(columns: readonly PlacedColumn[], gutter: number): Uint8Array {
    const [bytes, starts, widths] = [this.#bytes, this.#starts, this.#widths];
    const mostSpaces = columns.reduce((sum, { width }) => sum + width + gutter, 0);
    const lines = Buffer.alloc(starts[this.rowCount * this.columnCount]! + this.rowCount * (mostSpaces + 1), SPACE);
    let to = 0;
    for (let row = 0; row < this.rowCount; row++) {
      const lineStart = to;
      for (const { column, width, alignsRight } of columns) {
        const cell = row * this.columnCount + column;
        const spare = Math.max(0, width - widths[cell]!);
        if (alignsRight) to += spare;
        for (let at = starts[cell]!, end = starts[cell + 1]!; at < end; at++) lines[to++] = bytes[at]!;
        to += alignsRight ? gutter : gutter + spare;
      }
      while (to > lineStart && lines[to - 1] === SPACE) to--;
      if (to > lineStart && lines[to - 1]! >= 0x80) {
        // Unicode has more kinds of space.
        const end = lineStart + Buffer.byteLength(lines.toString('utf8', lineStart, to).trimEnd());
        lines.fill(SPACE, end, to);
        to = end;
      }
      lines[to++] = LINE_FEED;
    }
    return lines.subarray(0, to);
  }

  /** Most rows are all printable ASCII, in which a character is a byte and a column. */
  #putIfPlain(text: string, start: number): boolean {
    if (/[^ -~]/.test(text)) return false;
    this.#room(start + text.length).write(text, start, 'latin1');
    return true;
  }

  #room(length: number): Buffer {
    if (length > this.#bytes.length) this.#bytes = Buffer.concat([this.#bytes], length * 2);
    return this.#bytes;
  }
}
