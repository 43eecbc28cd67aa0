import { basename } from 'node:path';
import { pathToFileURL } from 'node:url';
import { type Hover, MarkupKind } from 'vscode-languageserver';
import { QdbError } from '../base/errors.js';
import { hintFor } from '../records/drafts/template.js';
import { fileAt, previewOf, targetOf } from '../relation/typing/look-ups.js';
import { textOf } from '../relation/typing/paragraph.js';
import type { Position } from '../relation/typing/positions.js';
import type { TypedRelation } from '../relation/typing/typed-relation.js';
import { isoDay, SECONDS_A_DAY } from '../schema/calendar.js';
import { eachInterval, type Interval } from '../schema/dates/parsed-date.js';
import { isUndated } from '../schema/dates.js';
import { resolveRelativeDate } from '../schema/relative-dates.js';
import { dateIn } from '../schema/values.js';
import type { RecordDocument } from './documents.js';
import { linkOn, nameOf, type ReadLine, readLine, valueRange } from './record-line.js';

export interface HoverStyle {
  readonly markdown: boolean;
  /** The editor draws a picture that is given as data. To any other it would be a screenful of letters. */
  readonly inlinePictures: boolean;
}

interface Shown {
  readonly text: string;
  /** An address. */
  readonly picture?: string;
}

const MOST_LINES = 30;
const LONGEST_LINE = 200;

function describeInterval({ low, high }: Interval): string {
  const isWholeDays = [low, high + 1].every((end) => !Number.isFinite(end) || end % SECONDS_A_DAY === 0);
  const clock = (second: number) => new Date((second % SECONDS_A_DAY) * 1000).toISOString().slice(11, 19);
  const [from, to] = [low, high].map((end) =>
    Number.isFinite(end) ? `${isoDay(end)}${isWholeDays ? '' : ` ${clock(end)}`}` : undefined,
  );
  if (from && to) return from === to ? from : `${from} to ${to}`;
  return from ? `${from} or later` : to ? `${to} or earlier` : 'any time';
}

async function aboutDate(relation: TypedRelation, text: string, isDraft: boolean): Promise<Shown> {
  const resolved = isDraft && (await resolveRelativeDate(text));
  if (resolved) return { text: `Will be stored as ${resolved}` };
  const date = dateIn(relation.schema!, text);
  if (date) return { text: `Read as ${eachInterval(date).map(describeInterval).join(', and ')}` };
  return { text: isUndated(text) ? 'Read as having no date' : 'Not read as a date, so it is found only by its words' };
}

async function aboutPicture(relation: TypedRelation, path: string, style: HoverStyle): Promise<Shown | undefined> {
  const file = fileAt(relation, path);
  if (!file) return undefined;
  try {
    const { webp, original } = await previewOf(file, path);
    const picture = style.inlinePictures
      ? `data:image/webp;base64,${Buffer.from(webp).toString('base64')}`
      : pathToFileURL(file).href.replace(/[()[\]&]/g, (sign) => `%${sign.charCodeAt(0).toString(16)}`);
    return { text: `${basename(file)}, ${original.width} × ${original.height} pixels`, picture };
  } catch (error) {
    if (error instanceof QdbError) return { text: error.message };
    throw error;
  }
}

function aboutLink(relation: TypedRelation, { file }: RecordDocument, line: number): Shown | undefined {
  const link = linkOn(file, line);
  const target = link && targetOf(relation, link);
  if (!target) return undefined;
  const { record } = target;
  const all = textOf(record).trimEnd().split('\n');
  const lines = all
    .slice(Number(record.hasHeader))
    .map((one) => (one.length > LONGEST_LINE ? `${one.slice(0, LONGEST_LINE).toWellFormed()}…` : one));
  const heading = `${target.relation.titleOf(record)} (${basename(target.relation.folder)}, record ${record.id})`;
  const more = lines.length > MOST_LINES ? ['…'] : [];
  return { text: [heading.trimStart(), '', ...lines.slice(0, MOST_LINES), ...more].join('\n') };
}

function aboutValue(document: RecordDocument, { field, line }: ReadLine, style: HoverStyle) {
  const [relation, { attribute, text }] = [document.relation!, field!];
  if (text === '') return undefined;
  if (attribute.type === 'date') return aboutDate(relation, text, document.purpose !== undefined);
  if (attribute.type === 'image') return aboutPicture(relation, text, style);
  return aboutLink(relation, document, line);
}

/** All text goes between fences that it cannot close, so nothing in a record is ever taken for Markdown. */
function asMarkdown({ text, picture }: Shown): string {
  const longest = (text.match(/`+/g) ?? []).reduce((most, { length }) => Math.max(most, length), 2);
  const fence = '`'.repeat(longest + 1);
  return `${picture ? `![picture](${picture})\n\n` : ''}${fence}text\n${text}\n${fence}`;
}

export async function hoverAt(document: RecordDocument, at: Position, style: HoverStyle): Promise<Hover | null> {
  const read = readLine(document.file, at.line);
  if (!read.field) return null;
  const { attribute } = read.field;
  const isOnName = at.character <= read.colon;
  const shown = isOnName
    ? { text: [`${attribute.path}: ${attribute.type}`, hintFor(attribute)].filter(Boolean).join('\n') }
    : await aboutValue(document, read, style);
  if (!shown) return null;
  const contents = style.markdown
    ? { kind: MarkupKind.Markdown, value: asMarkdown(shown) }
    : { kind: MarkupKind.PlainText, value: shown.text };
  return { contents, range: isOnName ? nameOf(read) : valueRange(read) };
}
