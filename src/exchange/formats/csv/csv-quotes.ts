import { shapeOf } from '../../tabular/header.js';

const DITTO = '"';

/** Tells quotes that are text, as in `12"` or a ditto mark, from those that enclose a cell with line breaks in it. */
export class StrayQuotes {
  readonly #cell: RegExp;

  constructor(private readonly delimiter: string) {
    const end = `(?=${delimiter.replace(/[^\w\s]/g, '\\$&')}|$)`;
    this.#cell = new RegExp(`"${end}| *"([^"]*(?:""[^"]*)*)" *${end}|[^]*?${end}`, 'y');
  }

  /** The cells of one line, in which a quote that is not closed on that line is text. */
  cellsOf(line: string): string[] {
    const cells: string[] = [];
    for (let at = 0; at <= line.length; at += this.delimiter.length) {
      this.#cell.lastIndex = at;
      const [whole, inQuotes] = this.#cell.exec(line)!;
      cells.push(inQuotes?.replaceAll('""', '"') ?? whole);
      at += whole.length;
    }
    return cells;
  }

  /**
   * Judges `text`, which its quotes make one row of `cellCount` cells, in a table that is `width` wide.
   * `stray`: its lines are rows. `unsure`: they could be. Undefined: they are not.
   */
  judge(text: string, cellCount: number, width: number): 'stray' | 'unsure' | undefined {
    if (width < 2 || !text.includes('"')) return undefined;
    // Prose has commas and semicolons, but hardly tabs or bars.
    const isRare = !',;'.includes(this.delimiter);
    const rows: string[][] = [];
    for (const line of text.split('\n').filter((one) => one.trim() !== '')) {
      const cells = this.cellsOf(line);
      if (cells.length > width || cells.length < (isRare ? 2 : width)) return undefined;
      rows.push(cells);
    }
    const isFull = rows.every(({ length }) => length === width);
    const hasDittos = rows[0]!.includes(DITTO) && rows.at(-1)!.includes(DITTO);
    if (rows.length === 1) return hasDittos && isFull ? 'stray' : undefined;
    if (hasDittos || (isFull && cellCount !== width)) return 'stray';
    if (!isRare && rows.some((cells) => cells.some((cell) => cell.startsWith(' ')) && cells !== rows[0]))
      return undefined;
    const isNumbered = rows[0]!.some(
      (first, column) => /\d/.test(first) && rows.every((cells) => shapeOf(cells[column] ?? '') === shapeOf(first)),
    );
    if (isFull && (isNumbered || (isRare && width > 2))) return 'stray';
    return isRare || width > 2 ? 'unsure' : undefined;
  }
}
