import { didYouMean } from '../../../base/spelling.js';
import { quoted } from '../../../base/text.js';
import { nameKey } from '../../../schema/schema.js';
import { badInput, type ImportContext } from '../../incoming.js';
import { builtInFormat, type NumberStyle, numberStyle } from './xlsx-numbers.js';
import type { WorkbookPackage, XmlHandlers } from './xlsx-package.js';
import { isTrue, unescapedText } from './xlsx-values.js';

export interface Sheet {
  readonly name: string;
  readonly part: string;
  readonly isHidden: boolean;
  /** How many cells have a value. */
  readonly size: number;
  readonly isOneColumn: boolean;
  /** The last row of each merged range, by the name of its first cell. */
  readonly merged: ReadonlyMap<string, number>;
  /** The id of each hyperlink and the place in its target, by the name of its cell or range. */
  readonly hyperlinks: ReadonlyMap<string, { id: string; anchor: string | undefined }>;
}

export interface Workbook {
  readonly sheet: Sheet;
  readonly strings: readonly string[];
  /** By a cell's style number. */
  readonly styles: readonly NumberStyle[];
  /** It asks to be recalculated when opened, as it does when a program wrote formulas that it could not work out. */
  readonly isUncalculated: boolean;
  /** The address that each linked cell or range leads to. */
  readonly targets: ReadonlyMap<string, string>;
  /** The names of the cells that have a comment. */
  readonly commented: readonly string[];
}

const LONGEST_TAG = 8192;
const ABOUT = /^(?:notes?|read ?me|info|about|cover|instructions?|legend|contents)$/i;

/** Collects the text of a string, which may come in formatted runs, and without its phonetic guide. */
export class StringCollector implements XmlHandlers {
  #text = '';
  #inText = false;
  #inGuide = false;

  open(name: string): void {
    if (name === 'rPh') this.#inGuide = true;
    this.#inText = (name === 't' || name === 'v') && !this.#inGuide;
  }

  text = (text: string): void => {
    if (this.#inText) this.#text += text;
  };

  close(name: string): void {
    if (name === 'rPh') this.#inGuide = false;
    this.#inText = false;
  }

  take(): string {
    const text = this.#text;
    this.#text = '';
    return text;
  }
}

/** What must be known before a sheet's rows are read. Merged ranges and links are listed after them. */
async function measure(workbook: WorkbookPackage, part: string) {
  const merged = new Map<string, number>();
  const hyperlinks = new Map<string, { id: string; anchor: string | undefined }>();
  let [size, isOneColumn, rest] = [0, true, ''];
  for await (const piece of workbook.text(part)) {
    const text = rest + piece;
    const end = Math.max(text.lastIndexOf('<'), text.length - LONGEST_TAG);
    rest = text.slice(end);
    const whole = text.slice(0, end);
    size += whole.match(/<\/(?:\w+:)?(?:v|is)>/g)?.length ?? 0;
    isOneColumn &&= !/<\/(?:\w+:)?c>\s*<(?:\w+:)?c[ >]/.test(whole);
    for (const [, first, last] of whole.matchAll(/mergeCell ref="(\w+):[A-Z]+(\d+)"/g))
      merged.set(first!, Number(last));
    for (const [tag] of whole.matchAll(/<(?:\w+:)?hyperlink [^>]*/g)) {
      const [ref, id, anchor] = [/ ref="([^"]+)/, /:id="([^"]+)/, / location="([^"]+)/].map(
        (one) => one.exec(tag)?.[1],
      );
      if (ref && id) hyperlinks.set(ref, { id, anchor });
    }
  }
  return { size, isOneColumn, merged, hyperlinks };
}

/** What other parts of the workbook say of a sheet's cells. */
async function attachmentsOf(workbook: WorkbookPackage, sheet: Sheet) {
  const links = new Map((await workbook.linksOf(sheet.part)).map((link) => [link.id, link]));
  const targets = new Map<string, string>();
  for (const [ref, { id, anchor }] of sheet.hyperlinks) {
    const target = links.get(id)?.target;
    if (target) targets.set(ref, anchor ? `${target}#${anchor.replaceAll('&amp;', '&')}` : target);
  }
  const commented: string[] = [];
  for (const { type, part } of links.values()) {
    if (type !== 'comments') continue;
    await workbook.parse(part, { open: (name, { ref }) => void (name === 'comment' && ref && commented.push(ref)) });
  }
  return { targets, commented };
}

/** The sheet asked for, else the first that looks like a table and not like the notes to one. */
function chooseSheet(sheets: readonly Sheet[], file: string, { options: { table }, notes }: ImportContext): Sheet {
  const names = sheets.map(({ name }) => name);
  if (table !== undefined) {
    const sheet = sheets.find(({ name }) => nameKey(name) === nameKey(table));
    if (sheet) return sheet;
    const hint = didYouMean(table, names) || ` It has ${names.map(quoted).join(', ')}.`;
    throw badInput(file, undefined, `It has no sheet ${quoted(table)}.${hint}`);
  }
  let candidates = sheets;
  const prefer = (test: (sheet: Sheet) => boolean) => {
    if (candidates.some(test)) candidates = candidates.filter(test);
  };
  prefer(({ size }) => size > 0);
  prefer(({ isHidden }) => !isHidden);
  prefer(({ name }) => !ABOUT.test(name));
  prefer(({ isOneColumn }) => !isOneColumn);
  const largest = Math.max(...candidates.map(({ size }) => size));
  prefer(({ size }) => size * 10 >= largest);
  const [sheet] = candidates;
  if (!sheet) throw badInput(file, undefined, 'It is not an XLSX workbook with a sheet in it. Save it as XLSX or CSV.');
  const others = sheets.filter((other) => other !== sheet && other.size > 0).map(({ name }) => quoted(name));
  if (others.length > 0) {
    notes.add(
      `${file}: Read the sheet ${quoted(sheet.name)}, and not ${others.join(', ')}. For another, use --table NAME.`,
    );
  }
  return sheet;
}

export async function readWorkbook(workbook: WorkbookPackage, file: string, context: ImportContext): Promise<Workbook> {
  const main = (await workbook.linksOf('')).find(({ type }) => type === 'officeDocument')?.part ?? 'xl/workbook.xml';
  if (main.endsWith('.bin')) throw badInput(file, undefined, 'This is a binary workbook. Save it as XLSX or CSV.');
  const links = await workbook.linksOf(main);
  const partOf = (kind: string) => links.find(({ type }) => type === kind)?.part ?? `xl/${kind}.xml`;

  const listed: Pick<Sheet, 'name' | 'part' | 'isHidden'>[] = [];
  let from1904 = false;
  let isUncalculated = false;
  await workbook.parse(main, {
    open(name, attributes) {
      if (name === 'workbookPr') from1904 ||= isTrue(attributes.date1904);
      if (name === 'calcPr') isUncalculated = isTrue(attributes.fullCalcOnLoad);
      const id = Object.entries(attributes).find(([key]) => key.endsWith(':id'))?.[1];
      const link = name === 'sheet' && links.find((one) => one.id === id && one.type === 'worksheet');
      if (link)
        listed.push({ name: attributes.name ?? '', part: link.part, isHidden: /hidden/i.test(attributes.state ?? '') });
    },
  });
  const sheets: Sheet[] = [];
  for (const sheet of listed) sheets.push({ ...sheet, ...(await measure(workbook, sheet.part)) });
  const sheet = chooseSheet(sheets, file, context);

  let application = '';
  for await (const piece of workbook.text('docProps/app.xml'))
    application ||= /Application>([^<]+)/.exec(piece)?.[1] ?? '';
  const patterns = new Map<string | undefined, string | undefined>();
  const styles: NumberStyle[] = [];
  let section = '';
  await workbook.parse(partOf('styles'), {
    open(name, { numFmtId, formatCode }) {
      if (['numFmts', 'cellStyleXfs', 'cellXfs', 'dxfs'].includes(name)) section = name;
      if (name === 'numFmt' && section === 'numFmts') patterns.set(numFmtId, formatCode);
      if (name !== 'xf' || section !== 'cellXfs') return;
      styles.push(numberStyle(patterns.get(numFmtId) ?? builtInFormat(Number(numFmtId)), { from1904, application }));
    },
  });

  const strings: string[] = [];
  const collector = new StringCollector();
  await workbook.parse(partOf('sharedStrings'), {
    open: (name) => collector.open(name),
    text: collector.text,
    close(name) {
      collector.close(name);
      if (name === 'si') strings.push(unescapedText(collector.take()));
    },
  });
  return { sheet, strings, styles, isUncalculated, ...(await attachmentsOf(workbook, sheet)) };
}
