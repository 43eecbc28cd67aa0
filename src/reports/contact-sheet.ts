import { writeFileSync } from 'node:fs';
import { basename, extname } from 'node:path';
import type { OverlayOptions } from 'sharp';
import { QdbError } from '../base/errors.js';
import { counted, quoted } from '../base/text.js';
import { openPicture } from '../pictures/decode/decode.js';
import { explainFailure } from '../pictures/decode/failures.js';
import { describePage, pageOf } from '../pictures/decode/page-source.js';
import type { Box } from '../schema/region.js';
import { type Lettering, textLine } from './sheet-lettering.js';

export interface Tile {
  /** The picture's path; undefined for a record without one. */
  readonly picture: string | undefined;
  /** From 1. */
  readonly page?: number | undefined;
  /** A part to outline, in pixels of the upright picture. */
  readonly box?: Box | undefined;
  /** The lines under it. The first stands out. */
  readonly caption: readonly string[];
}

export interface ContactSheet {
  readonly title: string;
  readonly subtitle: string;
  /** Each group starts a new row. One group makes a plain grid. */
  readonly groups: readonly (readonly Tile[])[];
}

const FORMATS = { '.png': 'png', '.jpg': 'jpeg', '.jpeg': 'jpeg', '.webp': 'webp' } as const;
const MOST_COLUMNS = 10;
const MOST_CAPTION_LINES = 6;
/** The greatest height that all the formats allow. */
const MOST_HEIGHT = 16_383;
/** No sheet has room for more, so a caller need not read more records. */
export const MOST_TILES = 500;

const [MARGIN, GAP, CAPTION_GAP, HEADER, LINE] = [28, 20, 8, 72, 19];
const FRAME = { width: 200, height: 180 };
const EMPTY_FRAME = { width: 200, height: 130 };
const [PAPER, RULE] = ['#f4f3f0', '#cfccc5'];
const OUTLINE = '#e8112d';
const TITLE: Lettering = { size: 21, colour: '#1d1c1a', bold: true };
const LEAD: Lettering = { size: 14, colour: '#1d1c1a', bold: true };
const QUIET: Lettering = { size: 13, colour: '#625f59' };

/** A thumbnail as PNG, or the words that stand in its place. */
type Thumbnail = { width: number; height: number } & ({ data: Buffer } | { absent: readonly string[] });
type Row = { readonly tiles: readonly Tile[]; readonly opensGroup: boolean };

/** The format that a file's name asks for. Call it before the work that a refusal would waste. */
export function sheetFormat(file: string) {
  const format = FORMATS[extname(file).toLowerCase() as keyof typeof FORMATS];
  if (format) return format;
  throw new QdbError('usage', `A contact sheet's name must end in .png, .jpg or .webp, but is ${quoted(file)}.`);
}

/** Draws the sheet into a file. A picture that cannot be read, and tiles that found no room, are warned of. */
export async function writeContactSheet(file: string, sheet: ContactSheet, warn: (message: string) => void) {
  const format = sheetFormat(file);
  const tiles = sheet.groups.flat();
  const columns = columnsFor(sheet.groups);
  const captionLines = Math.min(
    MOST_CAPTION_LINES,
    tiles.reduce((most, tile) => Math.max(most, tile.caption.length), 0),
  );
  const surround = GAP + CAPTION_GAP + captionLines * LINE;
  const mostRows = Math.floor((MOST_HEIGHT - HEADER - MARGIN) / (FRAME.height + surround));
  const rows = rowsOf(sheet.groups, columns).slice(0, mostRows);
  const shown = rows.flatMap((row) => row.tiles).length;
  if (shown < tiles.length) warn(`${file} has room for the first ${shown} of ${counted(tiles.length, 'picture')}.`);

  const width = 2 * MARGIN + columns * (FRAME.width + GAP) - GAP;
  const layers = [header(sheet, width)];
  let top = HEADER;
  for (const row of rows) {
    const thumbnails = await Promise.all(row.tiles.map((tile) => thumbnailOf(tile, warn)));
    const tallest = Math.max(...thumbnails.map(({ height }) => height));
    const strip = { top, width, height: tallest + surround, floor: GAP + tallest };
    layers.push(...rowLayers(row, thumbnails, strip, sheet.groups.length > 1));
    top += strip.height;
  }
  const { default: sharp } = await import('sharp');
  const height = top + MARGIN;
  const paper = sharp({ create: { width, height, channels: 3, background: PAPER } });
  writeFileSync(file, await paper.composite(layers).removeAlpha().toFormat(format).toBuffer());
}

function columnsFor(groups: ContactSheet['groups']): number {
  const largest = groups.reduce((most, group) => Math.max(most, group.length), 0);
  const square = Math.ceil(Math.sqrt(largest * 1.2));
  const fullRows = [square, square + 1].find((columns) => largest % columns === 0);
  const wanted = groups.length > 1 || largest <= 5 ? largest : (fullRows ?? square);
  return Math.max(3, Math.min(wanted, MOST_COLUMNS));
}

function rowsOf(groups: ContactSheet['groups'], columns: number): Row[] {
  return groups.flatMap((group) =>
    Array.from({ length: Math.ceil(group.length / columns) }, (_, at) => ({
      tiles: group.slice(at * columns, (at + 1) * columns),
      opensGroup: at === 0,
    })),
  );
}

async function thumbnailOf({ picture, page, box }: Tile, warn: (message: string) => void): Promise<Thumbnail> {
  if (picture === undefined) return { ...EMPTY_FRAME, absent: ['no picture'] };
  try {
    const image = (await openPicture(pageOf(picture, page))).resize(FRAME.width, FRAME.height, { fit: 'inside' });
    if (box) image.composite([outlineOf(box, (await image.metadata()).autoOrient)]);
    const { data, info } = await image.png({ compressionLevel: 1 }).toBuffer({ resolveWithObject: true });
    return { data, width: info.width, height: info.height };
  } catch (error) {
    const failure = explainFailure(describePage(picture, page), error);
    warn(failure.message);
    return {
      ...EMPTY_FRAME,
      absent: [failure.code === 'not-found' ? 'missing picture' : 'unreadable picture', basename(picture)],
    };
  }
}

/** A box on a picture's thumbnail. The white around its line makes it show on any colour. */
function outlineOf(box: Box, original: Pick<Box, 'width' | 'height'>): OverlayOptions {
  const scale = Math.min(FRAME.width / original.width, FRAME.height / original.height);
  const place = Object.entries(box).map(([name, pixels]) => `${name}="${pixels * scale}"`);
  const line = (colour: string, width: number) =>
    `<rect ${place.join(' ')} fill="none" stroke="${colour}" stroke-width="${width}"/>`;
  // Rounded down, because a layer must not be larger than its picture.
  const scaled = (pixels: number) => Math.max(1, Math.floor(pixels * scale));
  return svgLayer(0, scaled(original.width), scaled(original.height), [line('white', 4), line(OUTLINE, 2)]);
}

function svgLayer(top: number, width: number, height: number, parts: readonly string[]): OverlayOptions {
  const svg = `<svg xmlns="http://www.w3.org/2000/svg" width="${width}" height="${height}">${parts.join('')}</svg>`;
  return { input: Buffer.from(svg), left: 0, top };
}

function header({ title, subtitle }: ContactSheet, sheetWidth: number): OverlayOptions {
  const box = { x: MARGIN, width: sheetWidth - 2 * MARGIN };
  const lines = [textLine(title, { ...box, y: 20 }, TITLE), textLine(subtitle, { ...box, y: 50 }, QUIET)];
  return svgLayer(0, sheetWidth, HEADER, lines);
}

/** Pictures stand on one line, each above its caption, and are outlined so that a white edge shows. */
function rowLayers(
  row: Row,
  thumbnails: readonly Thumbnail[],
  strip: { top: number; width: number; height: number; floor: number },
  ruled: boolean,
): OverlayOptions[] {
  const { floor } = strip;
  const drawing =
    ruled && row.opensGroup ? [`<path d="M${MARGIN},8.5H${strip.width - MARGIN}" stroke="${RULE}"/>`] : [];
  const pictures: OverlayOptions[] = [];
  for (const [column, thumbnail] of thumbnails.entries()) {
    const box = { x: MARGIN + column * (FRAME.width + GAP), width: FRAME.width, centred: true };
    const { width, height } = thumbnail;
    const [left, top] = [box.x + ((FRAME.width - width) >> 1), floor - height];
    const outline = `x="${left - 0.5}" y="${top - 0.5}" width="${width + 1}" height="${height + 1}"`;
    drawing.push(
      `<rect ${outline} fill="none" stroke="${RULE}" ${'absent' in thumbnail ? 'stroke-dasharray="4"' : ''}/>`,
    );
    if ('absent' in thumbnail) {
      const y = top + (height - thumbnail.absent.length * LINE) / 2;
      drawing.push(...thumbnail.absent.map((line, at) => textLine(line, { ...box, y: y + at * LINE }, QUIET)));
    } else {
      pictures.push({ input: thumbnail.data, left, top: strip.top + top });
    }
    for (const [at, line] of row.tiles[column]!.caption.slice(0, MOST_CAPTION_LINES).entries()) {
      drawing.push(textLine(line, { ...box, y: floor + CAPTION_GAP + at * LINE }, at === 0 ? LEAD : QUIET));
    }
  }
  return [svgLayer(strip.top, strip.width, strip.height, drawing), ...pictures];
}
