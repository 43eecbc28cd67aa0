import { counted } from '../../../base/text.js';
import type { ImportOptions } from '../../import-options.js';

/** Counts the places of one kind in a sheet, and remembers the first few. */
class Places {
  count = 0;
  readonly #first: string[] = [];

  add(place: string): void {
    if (this.count++ < 3) this.#first.push(place);
  }

  toString(): string {
    return this.#first.join(', ') + (this.count > this.#first.length ? ', …' : '');
  }
}

/** What a sheet holds that its records do not show. */
export class SheetRemarks {
  readonly uncomputed = new Places();
  readonly placeholders = new Places();
  readonly errors = new Places();
  readonly years = new Places();
  readonly hiddenRows = new Places();
  readonly hiddenColumns = new Places();
  readonly links = new Places();
  readonly comments = new Places();

  notes({ key, yearCells, skipHidden, links }: ImportOptions): string[] {
    const noValue = key === undefined ? 'No value was taken from there.' : 'The stored values stay.';
    const recalculate = `${noValue} Open the workbook in a spreadsheet, recalculate it and save it.`;
    const hidden = skipHidden ? 'Left out.' : 'To leave out what is hidden, use --skip-hidden.';
    const notes: string[] = [];
    const say = (places: Places, one: string, many: string, what: string, wayOut: string) => {
      if (places.count > 0) notes.push(`${counted(places.count, one, many)} ${what} (${places}). ${wayOut}`);
    };
    say(this.uncomputed, 'formula has', 'formulas have', 'no saved result', recalculate);
    say(this.placeholders, 'formula has', 'formulas have', 'a result of 0 that may be a placeholder', recalculate);
    say(this.errors, 'cell shows', 'cells show', 'an error', `${noValue} Mend the workbook, and import it again.`);
    if (!yearCells) {
      const wayOut = 'If years were typed there, use --year-cells.';
      say(this.years, 'date', 'dates', 'may be a year that the spreadsheet took for a count of days', wayOut);
    }
    const imported = skipHidden ? 'hidden' : 'hidden, but came in';
    say(this.hiddenRows, 'row is', 'rows are', imported, hidden);
    say(this.hiddenColumns, 'column is', 'columns are', imported, hidden);
    if (!links) say(this.links, 'link', 'links', 'came in as text alone', 'For the targets too, use --links.');
    say(this.comments, 'comment was', 'comments were', 'left out', 'To bring such text in, give it a column.');
    return notes;
  }
}
